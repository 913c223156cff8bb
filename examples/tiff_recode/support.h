/* Messages, memory, and an output file that appears whole or not at all. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <tiffio.h>
#include <unistd.h>

struct bytes {
    uint8_t *data;
    size_t len;
};

/* The output's name until it is complete. */
static char *partial_path;

static void warn(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    fputs("tiff_recode: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

#define fail(...) (warn(__VA_ARGS__), exit(1))

/* Zeroed, so that pad bits which a decoder leaves alone cannot leak old memory. */
static struct bytes allocate(uint64_t len)
{
    struct bytes bytes = {len < PTRDIFF_MAX ? calloc((size_t)len + 1, 1) : NULL, (size_t)len};

    if (!bytes.data)
        fail("out of memory");
    return bytes;
}

static void remove_partial_output(void)
{
    if (partial_path)
        unlink(partial_path);
}

/* Opens a new file beside `path`, with the byte order and the offset size of `in`. */
static TIFF *begin_output(const char *path, TIFF *in)
{
    char mode[] = {'w', TIFFIsBigEndian(in) ? 'b' : 'l', TIFFIsBigTIFF(in) ? '8' : '4', '\0'};
    struct bytes name = allocate(strlen(path) + 32);
    struct stat old, input;
    TIFF *out;
    int fd;

    if (stat(path, &old) == 0 && fstat(TIFFFileno(in), &input) == 0) {
        if (old.st_dev == input.st_dev && old.st_ino == input.st_ino)
            fail("%s is the input too", path);
        if (!S_ISREG(old.st_mode))
            fail("%s is not a regular file", path);
    }
    snprintf((char *)name.data, name.len, "%s.%ld.part", path, (long)getpid());
    fd = open((char *)name.data, O_RDWR | O_CREAT | O_EXCL, 0666);
    if (fd < 0)
        fail("cannot create %s: %s", path, strerror(errno));
    partial_path = (char *)name.data;
    atexit(remove_partial_output);
    out = TIFFFdOpen(fd, path, mode);
    if (!out)
        fail("cannot write %s", path);
    return out;
}

static void commit_output(const char *path, TIFF *out)
{
    if (fsync(TIFFFileno(out)) != 0 || rename(partial_path, path) != 0)
        fail("cannot write %s: %s", path, strerror(errno));
    TIFFClose(out);
    free(partial_path);
    partial_path = NULL;
}

#endif
