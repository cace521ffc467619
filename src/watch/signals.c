#include "watch/signals.h"

#include "base/bytes.h"
#include "base/file.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

static const int caught[] = {SIGINT, SIGTERM, SIGCHLD};

/* A handler can reach nothing else. */
static volatile sig_atomic_t write_end = -1;

static void pass_on(int number)
{
    int error = errno;
    uint8_t byte = (uint8_t)number;
    /* If the pipe is full, the reader has enough to wake it. */
    ssize_t written = write(write_end, &byte, 1);
    (void)written;
    errno = error;
}

static void set_handlers(void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART | SA_NOCLDSTOP};
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        sigaction(caught[i], &action, NULL);
}

static void set_blocked(int how)
{
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        sigaddset(&set, caught[i]);
    sigprocmask(how, &set, NULL);
}

enum status signals_catch(int *fd)
{
    int ends[2];
    if (pipe(ends) != 0)
        return status_from_errno();
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    fcntl(ends[1], F_SETFL, O_NONBLOCK);
    *fd = ends[0];
    write_end = ends[1];
    set_handlers(pass_on);
    set_blocked(SIG_UNBLOCK);
    return STATUS_OK;
}

bool signals_ask_to_stop(int fd)
{
    for (uint8_t number; read(fd, &number, 1) == 1;)
        if (number != SIGCHLD)
            return true;
    return false;
}

pid_t signals_fork(void)
{
    set_blocked(SIG_BLOCK);
    pid_t child = fork();
    if (child == 0)
        set_handlers(SIG_DFL);
    set_blocked(SIG_UNBLOCK);
    return child;
}

void signals_release(int *fd)
{
    /* The handlers stay, so that a second Ctrl-C does not change the exit status. */
    int other = write_end;
    write_end = -1;
    file_close(&other);
    file_close(fd);
}
