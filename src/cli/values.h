/* The arguments of options. Each function exits with a message if its text will not do. */
#ifndef IDXGREP_CLI_VALUES_H
#define IDXGREP_CLI_VALUES_H

#include "search/search.h"

/* The position of `text` among `words`, which NULL ends. A unique prefix is enough if `abridged`.
 */
unsigned parse_word(const char *option, const char *text, const char *const *words, bool abridged);

/* A number with an optional K, M or G. */
uint64_t parse_size(const char *option, const char *text, uint64_t least, uint64_t most);

/* Numbers too large to hold, in these two, stand for no limit; so does a negative count. */
uint64_t parse_context(const char *text);
uint64_t parse_max_count(const char *text);

/* START:END, where END may be empty. */
struct byte_range parse_range(const char *option, const char *text);

/* "auto", or a name that iconv knows. */
void parse_encoding(const char *text, char encoding[static ENCODING_NAME_SIZE]);

unsigned parse_threads(const char *text);

/* TYPE_AUTO, or the id of a type. */
uint32_t parse_index_type(const char *text);

/* The words for enum index_mode. */
extern const char *const index_modes[];

/* From the environment, for a command that has no --index, or may have no --index-dir. */
void default_index_mode(struct index_options *index);
void default_index_dir(struct index_options *index);

/* Append a file, or standard input for "-", with a newline after its last line. */
void read_lines(const char *path, struct byte_array *lines);

/* The same for an open file, but a failure to read it is left to the caller. */
enum status read_open_lines(int fd, struct byte_array *lines);

#endif
