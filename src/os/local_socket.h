/* Unix sockets that carry whole messages and never block. Their names are in no file system, so a
 * name goes when its process does, however that ends. Each function gives a descriptor, or -1 with
 * the cause in errno. */
#ifndef IDXGREP_OS_LOCAL_SOCKET_H
#define IDXGREP_OS_LOCAL_SOCKET_H

#include <sys/types.h>

/* EADDRINUSE if the name is taken, which any user can do. */
int os_listen(const char *name);
int os_accept(int listener);

/* Who listens, as the kernel tells it. */
struct peer {
    uid_t user;
    pid_t process;
};

/* EAGAIN if the listener has let too many connections wait. */
int os_connect(const char *name, struct peer *peer);

#endif
