#include "cli/commands/progress.h"

#include "base/clock.h"
#include "cli/messages.h"
#include "os/file.h"

#include <stdio.h>
#include <unistd.h>

enum {
    FRAME_NS = 200000000,
    WIDEST_BAR = 40
};

/* What one worker is taken to do in a second until a segment has shown better. */
#define FIRST_GUESS (60.0 * MIB)

/* A worker says nothing until it is done, so segments under way are credited at the speed
 * of those before them, and ever more slowly as they near their end. */
static double estimate_done(const struct progress *progress, double now)
{
    double speed =
        progress->worked > 1 ? (double)progress->finished / progress->worked : FIRST_GUESS;
    double done = (double)progress->finished;
    for (size_t i = 0; i < THREADS_MAX; i++) {
        double bytes = (double)progress->workers[i].bytes;
        double share = bytes > 0 ? (now - progress->workers[i].start) * speed / bytes : 0;
        done += bytes * (share < 0.8 ? share : 1 - 0.04 / (share - 0.6));
    }
    return done;
}

static void draw(struct progress *progress)
{
    char text[128] = "looking for what to index";
    char bar[WIDEST_BAR + 4] = "";
    int room = os_terminal_width(STDERR_FILENO) - 1;
    if (progress->first_start > 0) {
        double now = clock_seconds();
        double done = estimate_done(progress, now);
        done = progress->shown = MAX(progress->shown, MAX(done, 1));
        double rate = done / (now - progress->first_start);
        double share = done / (double)progress->planned;
        long left = (long)MIN(((double)progress->planned - done) / rate + 0.99, 1e6);
        int length = snprintf(text, sizeof text, "%3.0f%% of %s, %s/s, %ld:%02ld left", 100 * share,
                              format_size(progress->planned).text, format_size((uint64_t)rate).text,
                              left / 60, left % 60);
        int width = MIN(room - MAX(length, 44) - 3, WIDEST_BAR);
        if (width >= 5) {
            snprintf(bar, sizeof bar, "[%*s] ", width, "");
            memset(bar + 1, '#', (size_t)(MIN(share, 1) * width));
        }
    }
    fprintf(stderr, "\r%s%.*s\33[K", bar, room - (int)strlen(bar), text);
    progress->drawn = true;
}

static void *animate(void *argument)
{
    struct progress *progress = argument;
    pthread_mutex_lock(&progress->lock);
    while (progress->running) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_sec += (until.tv_nsec + FRAME_NS) / 1000000000;
        until.tv_nsec = (until.tv_nsec + FRAME_NS) % 1000000000;
        if (pthread_cond_timedwait(&progress->stopped, &progress->lock, &until) == ETIMEDOUT)
            draw(progress);
    }
    pthread_mutex_unlock(&progress->lock);
    return NULL;
}

void progress_start(struct progress *progress, bool visible)
{
    *progress = (struct progress){
        .lock = PTHREAD_MUTEX_INITIALIZER, .stopped = PTHREAD_COND_INITIALIZER, .running = visible};
    if (visible && pthread_create(&progress->thread, NULL, animate, progress) != 0)
        progress->running = false;
}

void progress_update(struct progress *progress, const struct build_event *event)
{
    double now = clock_seconds();
    pthread_mutex_lock(&progress->lock);
    if (event->kind == BUILD_PLANNED) {
        progress->planned += event->bytes;
    } else if (event->kind == BUILD_STARTED) {
        progress->first_start = progress->first_start > 0 ? progress->first_start : now;
        progress->workers[event->worker].bytes = event->bytes;
        progress->workers[event->worker].start = now;
    } else {
        progress->finished += event->bytes;
        progress->worked += now - progress->workers[event->worker].start;
        progress->workers[event->worker].bytes = 0;
    }
    pthread_mutex_unlock(&progress->lock);
}

void progress_pause(struct progress *progress)
{
    pthread_mutex_lock(&progress->lock);
    if (progress->drawn)
        fputs("\r\33[K", stderr);
    progress->drawn = false;
}

void progress_resume(struct progress *progress)
{
    pthread_mutex_unlock(&progress->lock);
}

void progress_stop(struct progress *progress)
{
    if (!progress->running)
        return;
    pthread_mutex_lock(&progress->lock);
    progress->running = false;
    pthread_cond_signal(&progress->stopped);
    pthread_mutex_unlock(&progress->lock);
    pthread_join(progress->thread, NULL);
    progress_pause(progress);
    progress_resume(progress);
}
