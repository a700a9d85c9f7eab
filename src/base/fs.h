// The file system. A function that fails returns false or NULL and leaves the cause in `errno`.
#ifndef ENSIGN_BASE_FS_H
#define ENSIGN_BASE_FS_H

#include "base/str.h"

// Files larger than this are refused with EFBIG.
#define FS_MAX_FILE_SIZE ((size_t)256 << 20)

typedef enum FileKind {
    FILE_MISSING,
    FILE_REGULAR,
    FILE_DIRECTORY,
    FILE_LINK,
    FILE_OTHER
} FileKind;

typedef struct FileInfo {
    FileKind kind;
    bool executable;
    uint64_t size;
    uint64_t inode;
    int64_t modified; // nanoseconds since the epoch
} FileInfo;

typedef struct DirEntry {
    const char *name;
    FileKind kind; // links are not followed
} DirEntry;
typedef VEC(DirEntry) DirList;

FileInfo fs_info(const char *path);
FileInfo fs_link_info(const char *path); // does not follow a final link

// Changes when the file does, or when a folder gains or loses an entry.
uint64_t fs_hash_info(uint64_t seed, FileInfo info);

// A folder held open, so that the system need not find it anew for each path beneath it. If it
// cannot be opened, it still works, more slowly.
typedef struct Anchor {
    const char *dir;
    int fd;
} Anchor;

Anchor fs_anchor(const char *dir);
void fs_release(Anchor anchor);
FileInfo fs_info_at(Arena *arena, Anchor anchor, const char *relative);

bool fs_exists(const char *path);
bool fs_is_dir(const char *path);
bool fs_is_file(const char *path);

// The contents with a NUL after them. `len` may be NULL.
char *fs_read(Arena *arena, const char *path, size_t *len);

// The contents of a file that never shrinks, without copying them. They last as long as the
// process.
const char *fs_map(const char *path, size_t *len);

// The entries, sorted by name.
bool fs_list(Arena *arena, const char *dir, DirList *entries);

// The paths beneath `top` whose names match a pattern, shallowest first; folders are left out and
// links are not followed. A folder is searched if `enter` is NULL or accepts its path.
typedef bool FolderFilter(Arena *arena, const char *dir);
StrList fs_find(Arena *arena, const char *top, const char *pattern, FolderFilter *enter);

// Whether a folder's name does not start with a dot.
bool fs_is_visible(Arena *arena, const char *dir);

const char *fs_canonical(Arena *arena, const char *path);
const char *fs_read_link(Arena *arena, const char *path);

bool fs_write_all(int fd, const void *data, size_t len);

// Creates or truncates. For files that nobody else can be reading yet.
bool fs_write(const char *path, const void *data, size_t len);

// Removes the file and writes a new one. That is much quicker than truncating or replacing it,
// after which ext4 writes to the disk at once.
bool fs_renew(const char *path, const void *data, size_t len);

// The same, with the permissions that a new file gets before the umask.
bool fs_write_as(const char *path, const void *data, size_t len, unsigned permissions);

// Adds to the end of a file, creating it if needed.
bool fs_append(const char *path, const void *data, size_t len);

// Writes beside the file and renames, so that readers see the old or the new, and a failure loses
// nothing. Keeps the permissions, and replaces a link itself rather than what it points at.
bool fs_replace(Arena *arena, const char *path, const void *data, size_t len);

// A name beside `path` that no other running process uses.
const char *fs_temp_name(Arena *arena, const char *path);

// A new, private folder among the system's temporary files, whose name starts with `stem`.
const char *fs_make_temp_dir(Arena *arena, const char *stem);

// Copies contents and permissions to a new file.
bool fs_copy(const char *from, const char *to);
bool fs_make_dirs(Arena *arena, const char *path);
bool fs_symlink(const char *target, const char *link);
bool fs_rename(const char *from, const char *to);
bool fs_set_modified(const char *path, int64_t nanoseconds);

// Removes a file, a link or a whole tree, never following links. A missing path is no failure.
bool fs_remove(Arena *arena, const char *path);

typedef enum LockMode { LOCK_SHARED, LOCK_EXCLUSIVE, LOCK_TRY_EXCLUSIVE } LockMode;

// Locks `path`, creating it if needed, until `fs_unlock` or the end of the process. -1 on failure.
int fs_lock(const char *path, LockMode mode);
void fs_unlock(int lock);

// `strerror(errno)`
const char *fs_error(void);

#endif
