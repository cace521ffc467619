#include "os/local_socket.h"

#include "config.h"

#include <errno.h>

#if HAVE_ABSTRACT_SOCKETS
#include <assert.h>
#include <stddef.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define FLAGS (SOCK_NONBLOCK | SOCK_CLOEXEC)

static socklen_t make_address(const char *name, struct sockaddr_un *address)
{
    size_t length = strlen(name);
    assert(length < sizeof address->sun_path);
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    memcpy(address->sun_path + 1, name, length);
    return (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 + length);
}

static int give_up(int fd)
{
    int cause = errno;
    if (fd >= 0)
        close(fd);
    return errno = cause, -1;
}

int os_listen(const char *name)
{
    struct sockaddr_un address;
    socklen_t length = make_address(name, &address);
    int fd = socket(AF_UNIX, SOCK_SEQPACKET | FLAGS, 0);
    if (fd < 0 || bind(fd, (struct sockaddr *)&address, length) != 0 || listen(fd, SOMAXCONN) != 0)
        return give_up(fd);
    return fd;
}

int os_accept(int listener)
{
    return accept4(listener, NULL, NULL, FLAGS);
}

int os_connect(const char *name, struct peer *peer)
{
    struct sockaddr_un address;
    socklen_t length = make_address(name, &address);
    struct ucred credentials;
    socklen_t size = sizeof credentials;
    int fd = socket(AF_UNIX, SOCK_SEQPACKET | FLAGS, 0);
    if (fd < 0 || connect(fd, (struct sockaddr *)&address, length) != 0 ||
        getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &credentials, &size) != 0)
        return give_up(fd);
    *peer = (struct peer){credentials.uid, credentials.pid};
    return fd;
}
#else
int os_listen(const char *name)
{
    return (void)name, errno = ENOSYS, -1;
}

int os_accept(int listener)
{
    return (void)listener, errno = ENOSYS, -1;
}

int os_connect(const char *name, struct peer *peer)
{
    return (void)name, (void)peer, errno = ENOSYS, -1;
}
#endif
