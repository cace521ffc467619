/* Where git keeps the ignore files that are not in the tree. Each function leaves a path in *path,
 * or gives STATUS_NOT_FOUND, or else fails for lack of memory or descriptors. */
#ifndef IDXGREP_WALK_FILTER_GIT_FILES_H
#define IDXGREP_WALK_FILTER_GIT_FILES_H

#include "base/array.h"

/* *path names a .git that is a file, as in a linked worktree or a submodule. Make it the folder
 * that holds the repository's `config` and `info`. Unless `is_git`, look as ripgrep does, which
 * finds that of a worktree only. */
enum status git_follow_link(struct byte_array *path, bool is_git);

/* The user's ignore file, as git finds it for the repository whose `config` this is. */
enum status git_global_file(const char *config, struct byte_array *path);

/* The same, as ripgrep finds it. */
enum status ripgrep_global_file(struct byte_array *path);

#endif
