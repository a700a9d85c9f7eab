#include "base/fs.h"

#include "base/map.h"
#include "base/path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define NANOSECONDS 1000000000

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define MAP_POPULATE 0
#endif

static FileInfo describe(const struct stat *status) {
    mode_t mode = status->st_mode;
    FileKind other = S_ISLNK(mode) ? FILE_LINK : FILE_OTHER;
    return (FileInfo){
        .kind = S_ISREG(mode) ? FILE_REGULAR : (S_ISDIR(mode) ? FILE_DIRECTORY : other),
        .executable = (mode & 0111) != 0,
        .size = (uint64_t)status->st_size,
        .inode = status->st_ino,
        .modified = (int64_t)((uint64_t)status->st_mtim.tv_sec * NANOSECONDS +
                              (uint64_t)status->st_mtim.tv_nsec),
    };
}

FileInfo fs_info(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? describe(&status) : (FileInfo){FILE_MISSING};
}

Anchor fs_anchor(const char *dir) {
    return (Anchor){dir, open(dir, O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
}

void fs_release(Anchor anchor) {
    if (anchor.fd >= 0) {
        close(anchor.fd);
    }
}

FileInfo fs_info_at(Arena *arena, Anchor anchor, const char *relative) {
    if (anchor.fd < 0) {
        return fs_info(path_join(arena, anchor.dir, relative));
    }
    struct stat status;
    return fstatat(anchor.fd, relative, &status, 0) == 0 ? describe(&status)
                                                         : (FileInfo){FILE_MISSING};
}

FileInfo fs_link_info(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 ? describe(&status) : (FileInfo){FILE_MISSING};
}

uint64_t fs_hash_info(uint64_t seed, FileInfo info) {
    uint64_t facts[] = {info.size, info.inode, (uint64_t)info.modified};
    return hash_bytes(seed, facts, sizeof facts);
}

bool fs_exists(const char *path) {
    return fs_info(path).kind != FILE_MISSING;
}

bool fs_is_dir(const char *path) {
    return fs_info(path).kind == FILE_DIRECTORY;
}

bool fs_is_file(const char *path) {
    return fs_info(path).kind == FILE_REGULAR;
}

// Closes `fd`, keeping the `errno` of an earlier failure. True if both went well.
static bool close_after(int fd, bool ok) {
    int cause = errno;
    bool closed = close(fd) == 0;
    errno = ok ? errno : cause;
    return ok && closed;
}

static char *read_open_file(Arena *arena, int fd, size_t *len) {
    struct stat status;
    if (fstat(fd, &status) != 0) {
        return NULL;
    }
    if (!S_ISREG(status.st_mode) || (uint64_t)status.st_size > FS_MAX_FILE_SIZE) {
        errno = S_ISREG(status.st_mode) ? EFBIG : (S_ISDIR(status.st_mode) ? EISDIR : EINVAL);
        return NULL;
    }
    size_t size = (size_t)status.st_size;
    char *text = arena_alloc_raw(arena, size + 1, 1);
    for (*len = 0; *len < size;) {
        ssize_t got = read(fd, text + *len, size - *len);
        if (got == 0) {
            break;
        }
        if (got < 0 && errno != EINTR) {
            return NULL;
        }
        *len += got < 0 ? 0 : (size_t)got;
    }
    text[*len] = '\0';
    return text;
}

char *fs_read(Arena *arena, const char *path, size_t *len) {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (fd < 0) {
        return NULL;
    }
    size_t unused = 0;
    char *text = read_open_file(arena, fd, len ? len : &unused);
    return close_after(fd, text != NULL) ? text : NULL;
}

const char *fs_map(const char *path, size_t *len) {
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (fd < 0) {
        return NULL;
    }
    struct stat status;
    *len = fstat(fd, &status) == 0 ? (size_t)status.st_size : 0;
    void *data = mmap(NULL, *len, PROT_READ, MAP_PRIVATE | MAP_POPULATE, fd, 0);
    return close_after(fd, data != MAP_FAILED) ? data : NULL;
}

static int compare_entries(const void *a, const void *b) {
    return strcmp(((const DirEntry *)a)->name, ((const DirEntry *)b)->name);
}

static FileKind entry_kind(Arena *arena, const char *dir, const struct dirent *entry) {
    switch (entry->d_type) {
    case DT_REG:
        return FILE_REGULAR;
    case DT_DIR:
        return FILE_DIRECTORY;
    case DT_LNK:
        return FILE_LINK;
    default:
        return fs_link_info(path_join(arena, dir, entry->d_name)).kind;
    }
}

bool fs_list(Arena *arena, const char *dir, DirList *entries) {
    *entries = (DirList){0};
    DIR *stream = opendir(dir);
    if (!stream) {
        return false;
    }
    for (const struct dirent *entry = NULL; (entry = readdir(stream));) {
        if (!str_eq(entry->d_name, ".") && !str_eq(entry->d_name, "..")) {
            vec_push(arena, entries,
                     (DirEntry){str_copy(arena, entry->d_name), entry_kind(arena, dir, entry)});
        }
    }
    closedir(stream);
    vec_sort(entries, compare_entries);
    return true;
}

StrList fs_find(Arena *arena, const char *top, const char *pattern, FolderFilter *enter) {
    StrList found = {0};
    StrList dirs = {0};
    vec_push(arena, &dirs, top);
    for (uint32_t i = 0; i < dirs.len; i++) {
        DirList entries = {0};
        fs_list(arena, dirs.items[i], &entries);
        VEC_EACH (const DirEntry, entry, entries) {
            const char *path = path_join(arena, dirs.items[i], entry->name);
            if (entry->kind != FILE_DIRECTORY && str_glob_match(pattern, entry->name)) {
                vec_push(arena, &found, path);
            } else if (entry->kind == FILE_DIRECTORY && (!enter || enter(arena, path))) {
                vec_push(arena, &dirs, path);
            }
        }
    }
    return found;
}

bool fs_is_visible(Arena *arena, const char *dir) {
    (void)arena;
    return *path_file_name(dir) != '.';
}

const char *fs_canonical(Arena *arena, const char *path) {
    char *real = realpath(path, NULL);
    const char *copy = real ? str_copy(arena, real) : NULL;
    free(real);
    return copy;
}

const char *fs_read_link(Arena *arena, const char *path) {
    char target[4096];
    ssize_t len = readlink(path, target, sizeof target);
    return len < 0 ? NULL : str_slice(arena, target, (size_t)len);
}

bool fs_write_all(int fd, const void *data, size_t len) {
    for (size_t done = 0; done < len;) {
        ssize_t wrote = write(fd, (const char *)data + done, len - done);
        if (wrote < 0 && errno != EINTR) {
            return false;
        }
        done += wrote < 0 ? 0 : (size_t)wrote;
    }
    return true;
}

bool fs_write(const char *path, const void *data, size_t len) {
    return fs_write_as(path, data, len, 0666);
}

bool fs_renew(const char *path, const void *data, size_t len) {
    return (unlink(path) == 0 || errno == ENOENT) && fs_write(path, data, len);
}

bool fs_write_as(const char *path, const void *data, size_t len, unsigned permissions) {
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, (mode_t)permissions);
    return fd >= 0 && close_after(fd, fs_write_all(fd, data, len));
}

bool fs_append(const char *path, const void *data, size_t len) {
    int fd = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    return fd >= 0 && close_after(fd, fs_write_all(fd, data, len));
}

const char *fs_temp_name(Arena *arena, const char *path) {
    return str_format(arena, "%s.%ld.tmp", path, (long)getpid());
}

const char *fs_make_temp_dir(Arena *arena, const char *stem) {
    const char *parent = getenv("TMPDIR");
    char *dir = str_format(arena, "%s/%s-XXXXXX", parent && *parent ? parent : "/tmp", stem);
    return mkdtemp(dir) ? fs_canonical(arena, dir) : NULL;
}

bool fs_replace(Arena *arena, const char *path, const void *data, size_t len) {
    const char *temp = fs_temp_name(arena, path);
    struct stat old;
    bool ok = fs_write(temp, data, len) &&
              (stat(path, &old) != 0 || chmod(temp, old.st_mode & 07777) == 0) &&
              fs_rename(temp, path);
    if (!ok) {
        int cause = errno;
        unlink(temp);
        errno = cause;
    }
    return ok;
}

static bool copy_contents(int from, int to) {
    char block[1 << 16];
    for (;;) {
        ssize_t got = read(from, block, sizeof block);
        if (got == 0) {
            return true;
        }
        if (got < 0 ? errno != EINTR : !fs_write_all(to, block, (size_t)got)) {
            return false;
        }
    }
}

bool fs_copy(const char *from, const char *to) {
    int source = open(from, O_RDONLY | O_CLOEXEC);
    if (source < 0) {
        return false;
    }
    struct stat status;
    int copy = fstat(source, &status) != 0
                   ? -1
                   : open(to, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, status.st_mode & 0777);
    return close_after(source, copy >= 0 && close_after(copy, copy_contents(source, copy)));
}

bool fs_make_dirs(Arena *arena, const char *path) {
    StrList missing = {0};
    vec_push(arena, &missing, path);
    while (missing.len) {
        const char *dir = *vec_last(&missing);
        if (mkdir(dir, 0777) == 0 || (errno != ENOENT && fs_is_dir(dir))) {
            missing.len--;
            continue;
        }
        const char *parent = errno == ENOENT ? path_parent(arena, dir) : NULL;
        if (!parent || fs_link_info(parent).kind != FILE_MISSING) {
            // The parent may have been made by someone else in the meantime.
            if (mkdir(dir, 0777) != 0 && !(errno == EEXIST && fs_is_dir(dir))) {
                return false;
            }
            missing.len--;
        } else {
            vec_push(arena, &missing, parent);
        }
    }
    return true;
}

bool fs_symlink(const char *target, const char *link) {
    return symlink(target, link) == 0;
}

bool fs_rename(const char *from, const char *to) {
    return rename(from, to) == 0;
}

bool fs_set_modified(const char *path, int64_t nanoseconds) {
    nanoseconds = nanoseconds < 0 ? 0 : nanoseconds;
    struct timespec times[] = {
        {.tv_nsec = UTIME_OMIT},
        {.tv_sec = nanoseconds / NANOSECONDS, .tv_nsec = nanoseconds % NANOSECONDS},
    };
    return utimensat(AT_FDCWD, path, times, 0) == 0;
}

bool fs_remove(Arena *arena, const char *path) {
    if (fs_link_info(path).kind != FILE_DIRECTORY) {
        return unlink(path) == 0 || errno == ENOENT;
    }
    StrList dirs = {0}; // each after its parent
    vec_push(arena, &dirs, path);
    for (uint32_t i = 0; i < dirs.len; i++) {
        DirList entries;
        fs_list(arena, dirs.items[i], &entries);
        VEC_EACH (const DirEntry, entry, entries) {
            const char *child = path_join(arena, dirs.items[i], entry->name);
            if (entry->kind == FILE_DIRECTORY) {
                vec_push(arena, &dirs, child);
            } else if (unlink(child) != 0 && errno != ENOENT) {
                return false;
            }
        }
    }
    for (; dirs.len; dirs.len--) {
        if (rmdir(*vec_last(&dirs)) != 0 && errno != ENOENT) {
            return false;
        }
    }
    return true;
}

int fs_lock(const char *path, LockMode mode) {
    static const int operations[] = {
        [LOCK_SHARED] = LOCK_SH,
        [LOCK_EXCLUSIVE] = LOCK_EX,
        [LOCK_TRY_EXCLUSIVE] = LOCK_EX | LOCK_NB,
    };
    int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    while (fd >= 0 && flock(fd, operations[mode]) != 0) {
        if (errno == ENOLCK || errno == ENOTSUP) {
            break; // like Cargo, go on where the file system has no locks
        }
        if (errno != EINTR) {
            close_after(fd, false);
            return -1;
        }
    }
    return fd;
}

void fs_unlock(int lock) {
    if (lock >= 0) {
        close(lock);
    }
}

const char *fs_error(void) {
    return strerror(errno);
}
