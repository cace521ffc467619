/* Print a synthetic web-server log, the same every time: the combined format and a request ID. */
#include "../tests/unit/random.h"
#include "base/bytes.h"

#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#define PICK(random, choices) (choices)[skewed(random, COUNT_OF(choices))]

static const char *const methods[] = {"GET", "GET", "GET", "POST", "PUT", "HEAD", "DELETE"};
static const char *const folders[] = {
    "/products",   "/api/v2/items", "/static/img", "/api/v2/users",  "/search/page",
    "/blog/posts", "/cart",         "/reviews",    "/api/v1/orders", "/admin/reports",
};
static const int failures[] = {304, 404, 302, 301, 403, 401, 500, 429, 502, 503};
static const char *const referrers[] = {
    "-",
    "https://shop.example.com/",
    "https://search.example.org/results",
    "https://shop.example.com/offers",
    "https://news.example.net/front-page",
};
static const char *const agents[] = {
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/120.0 Safari/537.36",
    "Mozilla/5.0 (iPhone; CPU iPhone OS 17_2 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148",
    "Mozilla/5.0 (Linux; Android 14) AppleWebKit/537.36 Chrome/119.0 Mobile Safari/537.36",
    "Mozilla/5.0 (X11; Linux x86_64; rv:121.0) Gecko/20100101 Firefox/121.0",
    "ExampleBot/2.1 (+https://crawler.example.org/about)",
    "curl/7.88.1",
};

/* Below `bound`, and more often small than large, as popularity is. */
static uint32_t skewed(struct random *random, uint32_t bound)
{
    return random_below(random, 1 + random_below(random, 1 + random_below(random, bound)));
}

/* Gives the line's length. Each draw has its own statement, since arguments have no order. */
static size_t print_request(struct random *random, const char *date)
{
    struct random client = {skewed(random, 200000)};
    uint32_t address = (uint32_t)random_next(&client);
    const char *agent = PICK(&client, agents);
    const char *method = PICK(random, methods);
    const char *folder = PICK(random, folders);
    struct random page = {skewed(random, 100000)};
    uint64_t page_number = page.state;
    uint32_t size = 200 + skewed(&page, 400000);
    int status = random_below(random, 10) ? 200 : PICK(random, failures);
    const char *referrer = PICK(random, referrers);
    int length = printf("10.%u.%u.%u - - [%s] \"%s %s/%" PRIu64 " HTTP/1.1\" %d %u \"%s\" \"%s\" "
                        "req=%016" PRIx64 "\n",
                        address >> 16 & 255, address >> 8 & 255, address & 255, date, method,
                        folder, page_number, status, size, referrer, agent, random_next(random));
    if (length < 0)
        err(EXIT_FAILURE, "write");
    return (size_t)length;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        errx(EXIT_FAILURE, "usage: make_log BYTES");
    uint64_t wanted = strtoull(argv[1], NULL, 10);
    struct random random = {1};
    uint64_t written = 0;
    for (time_t now = 1700000000; written < wanted; now++) {
        char date[64];
        strftime(date, sizeof date, "%d/%b/%Y:%H:%M:%S +0000", gmtime(&now));
        for (uint32_t left = random_below(&random, 20); left > 0 && written < wanted; left--)
            written += print_request(&random, date);
    }
    if (fclose(stdout) != 0)
        err(EXIT_FAILURE, "write");
    return EXIT_SUCCESS;
}
