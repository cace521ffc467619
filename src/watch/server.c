#include "watch/server.h"

#include "base/file.h"
#include "os/local_socket.h"

#include <sys/socket.h>

/* Gives whether the client has been dealt with. */
static bool serve(struct server *server, struct client client)
{
    /* Room for two shows a question that is too long. */
    struct watch_question question[2];
    ssize_t got = recv(client.fd, question, sizeof question, 0);
    if (got < 0 && (errno == EAGAIN || errno == EINTR))
        return false;
    size_t length =
        got == sizeof *question ? watched_answer(client.watched, question, &server->reply) : 0;
    if (length > 0)
        send(client.fd, &server->reply, length, MSG_NOSIGNAL);
    file_close(&client.fd);
    return true;
}

void server_accept(struct server *server, struct watched *watched)
{
    /* The bound leaves time for the watcher's other work, however many connect. */
    for (size_t i = 0; i < MAX_CLIENTS / 2; i++) {
        struct client client = {os_accept(watched->listener), watched};
        if (client.fd < 0)
            return;
        if (serve(server, client))
            continue;
        if (server->count == MAX_CLIENTS) {
            file_close(&server->clients[0].fd);
            memmove(server->clients, server->clients + 1, --server->count * sizeof client);
        }
        server->clients[server->count++] = client;
    }
}

void server_answer(struct server *server)
{
    size_t kept = 0;
    for (size_t i = 0; i < server->count; i++)
        if (!serve(server, server->clients[i]))
            server->clients[kept++] = server->clients[i];
    server->count = kept;
}

void server_hang_up(struct server *server)
{
    while (server->count > 0)
        file_close(&server->clients[--server->count].fd);
}
