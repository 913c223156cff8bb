/* The parts of libtiff's private `struct tiff` that a codec needs.
 *
 * libtiff installs no header for it. But TIFFAccessTagMethods gives the address of one member, and
 * the others lie at fixed distances from that one. `check_layout` finds and confirms them. */
#ifndef LAYOUT_H
#define LAYOUT_H

#include "libtiff.h"
#include <stddef.h>

typedef int file_hook(TIFF *tif);
typedef int strip_hook(TIFF *tif, uint16_t sample);
typedef int coding_hook(TIFF *tif, uint8_t *pixels, tmsize_t len, uint16_t sample);

/* The codec's functions. libtiff calls `setup_` once for a page, `pre_` before each strip or tile,
 * and `post_encode` after it. */
struct hooks {
    file_hook *setup_decode;
    strip_hook *pre_decode;
    file_hook *setup_encode;
    int can_encode;
    strip_hook *pre_encode;
    file_hook *post_encode;
    coding_hook *decode_row, *encode_row, *decode_strip, *encode_strip, *decode_tile, *encode_tile;
    void (*close)(TIFF *tif);
    void *seek;
    void (*clean_up)(TIFF *tif);
};

/* The buffer of coded bytes, and the members between it and the tag methods. */
struct buffer {
    uint8_t *start;
    tmsize_t capacity;
    tmsize_t offset_in_strip, loaded;
    uint8_t *next;
    /* When decoding, the number of unread bytes at `next`. When encoding, the number written before `next`. */
    tmsize_t count;
    struct {
        void *mapping;
        tmsize_t mapped_len;
        void *map, *unmap;
        thandle_t handle;
        TIFFReadWriteProc read, write;
        TIFFSeekProc seek;
        TIFFCloseProc close;
        TIFFSizeProc size;
        void *post_decode, *fields;
        size_t field_count;
        void *last_field;
    } file;
    TIFFTagMethods tag_methods;
};

/* Finds and checks the layout, without writing to libtiff's memory. Returns NULL on success, or else an error
 * message. Call the functions below only after it has succeeded. */
const char *check_layout(void);

static inline struct buffer *buffer_of(TIFF *tif)
{
    return (struct buffer *)(void *)((char *)libtiff.AccessTagMethods(tif) - offsetof(struct buffer, tag_methods));
}

struct hooks *hooks_of(TIFF *tif);

/* Whether the limits of the file's TIFFOpenOptions let us allocate this much outside libtiff. */
bool may_allocate(TIFF *tif, size_t len);

/* The free bytes at `next`. One is held back, since libtiff flushes a buffer as soon as it is full. */
static inline size_t room_in(const struct buffer *buffer)
{
    return buffer->capacity > buffer->count ? (size_t)(buffer->capacity - buffer->count - 1) : 0;
}

/* Adds the `len` bytes that were written at `next`. */
static inline void keep_written(struct buffer *buffer, size_t len)
{
    buffer->next += len;
    buffer->count += (tmsize_t)len;
}

/* libtiff's codec for no compression: it adds bytes to the buffer, and flushes that as needed. */
extern coding_hook *append_bytes;

#endif
