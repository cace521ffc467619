/* The connections of searches. Nothing here ever waits for one. */
#ifndef IDXGREP_WATCH_SERVER_H
#define IDXGREP_WATCH_SERVER_H

#include "watch/watched.h"

enum {
    MAX_CLIENTS = 32
};

/* A zeroed server is valid. */
struct server {
    size_t count;
    /* Those who have not asked yet, oldest first. The oldest makes way if there are too many. */
    struct client {
        int fd;
        struct watched *watched;
    } clients[MAX_CLIENTS];
    struct watch_reply reply;
};

/* Take the connections that wait at the listener. */
void server_accept(struct server *server, struct watched *watched);

/* Answer every client that has asked. */
void server_answer(struct server *server);

void server_hang_up(struct server *server);

#endif
