/* The file types that need no --type-add. */
#ifndef IDXGREP_WALK_FILTER_TYPE_TABLE_H
#define IDXGREP_WALK_FILTER_TYPE_TABLE_H

/* Strings of definitions, up to a NULL. A definition is NAMES=WORDS; with commas between its names
 * and spaces between its words. A word is an extension, or else a colon and a glob for a whole
 * name. A name may be defined more than once, and then has all the words. */
extern const char *const type_table[];

#endif
