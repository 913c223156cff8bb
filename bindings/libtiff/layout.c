#include "layout.h"
#include "scratch.h"

/* What follows the tag methods since libtiff 4.5. */
struct limits {
    void *client_info, *old_fields;
    size_t old_field_count;
    void *handlers[4];
    tmsize_t single;
    /* Since libtiff 4.7. */
    tmsize_t cumulated;
};

/* The members between the hooks and the buffer differ between versions, but take at most this many words. */
enum { MOST_WORDS_BETWEEN = 8 };

coding_hook *append_bytes;
static size_t hooks_before_buffer;

struct hooks *hooks_of(TIFF *tif)
{
    return (struct hooks *)(void *)((char *)buffer_of(tif) - hooks_before_buffer);
}

static const struct limits *limits_of(TIFF *tif) { return (const struct limits *)(void *)(buffer_of(tif) + 1); }

bool may_allocate(TIFF *tif, size_t len)
{
    const struct limits *limits = limits_of(tif);

    /* Our memory could not be counted towards a limit on the sum. */
    if (libtiff.OpenOptionsSetMaxCumulatedMemAlloc && limits->cumulated > 0)
        return false;
    return !libtiff.OpenOptionsAlloc || limits->single <= 0 || len <= (size_t)limits->single;
}

/* The members must hold what public calls have put there. */
static bool has_known_buffer(struct scratch *plain)
{
    const struct buffer *buffer = buffer_of(plain->tif);
    uint8_t row[SCRATCH_ROW_LEN] = {0};

    return buffer->file.handle == plain && buffer->file.read == scratch_read &&
           buffer->file.write == scratch_write && buffer->file.seek == scratch_seek &&
           buffer->file.close == scratch_ignore_close && buffer->file.size == scratch_size &&
           libtiff.WriteScanline(plain->tif, row, 0, 0) == 1 && buffer->start == plain->buffer &&
           buffer->capacity == SCRATCH_BUFFER_LEN && buffer->next == plain->buffer + sizeof row &&
           buffer->count == (tmsize_t)sizeof row;
}

/* Whether one function decodes rows, strips and tiles, and another encodes them. */
static bool has_two_coders(const struct hooks *hooks)
{
    return hooks->decode_row && hooks->encode_row && hooks->decode_row != hooks->encode_row &&
           hooks->decode_row == hooks->decode_strip && hooks->decode_row == hooks->decode_tile &&
           hooks->encode_row == hooks->encode_strip && hooks->encode_row == hooks->encode_tile;
}

/* Whether these are really the hooks of an uncompressed file and of a T.6 file. In the first, most hooks share
 * a few default functions. T.6 replaces all of them except `seek`. */
static bool are_hooks(const struct hooks *plain, const struct hooks *fax)
{
    return has_two_coders(plain) && has_two_coders(fax) && plain->decode_row != fax->decode_row &&
           plain->can_encode == 1 && fax->can_encode == 1 && plain->seek != fax->seek &&
           plain->setup_decode == plain->setup_encode && plain->setup_decode == plain->post_encode &&
           plain->pre_decode == plain->pre_encode && plain->close == plain->clean_up &&
           fax->setup_decode == fax->setup_encode && fax->setup_decode != fax->post_encode &&
           fax->pre_decode != fax->pre_encode && fax->close != fax->clean_up &&
           fax->setup_decode != plain->setup_decode && fax->clean_up != plain->clean_up;
}

static bool find_hooks(TIFF *plain, TIFF *fax)
{
    for (size_t words = 0; words <= MOST_WORDS_BETWEEN; words++) {
        hooks_before_buffer = sizeof(struct hooks) + words * sizeof(void *);
        if (are_hooks(hooks_of(plain), hooks_of(fax))) {
            append_bytes = hooks_of(plain)->encode_row;
            return true;
        }
    }
    return false;
}

static bool has_known_limits(void)
{
    const tmsize_t single = 0x12345678, cumulated = 0x23456789;
    struct scratch limited = {0};
    void *options = libtiff.OpenOptionsAlloc();
    bool is_known;

    if (!options)
        return false;
    libtiff.OpenOptionsSetMaxSingleMemAlloc(options, single);
    if (libtiff.OpenOptionsSetMaxCumulatedMemAlloc)
        libtiff.OpenOptionsSetMaxCumulatedMemAlloc(options, cumulated);
    is_known = open_scratch(&limited, COMPRESSION_NONE, options) && limits_of(limited.tif)->single == single &&
               (!libtiff.OpenOptionsSetMaxCumulatedMemAlloc || limits_of(limited.tif)->cumulated == cumulated);
    close_scratch(&limited);
    libtiff.OpenOptionsFree(options);
    return is_known;
}

const char *check_layout(void)
{
    struct scratch plain = {0}, fax = {0};
    const char *fault = NULL;

    if (!open_scratch(&plain, COMPRESSION_NONE, NULL) || !open_scratch(&fax, COMPRESSION_CCITTFAX4, NULL))
        fault = "libtiff opens no file in memory";
    else if (!has_known_buffer(&plain))
        fault = "libtiff's private layout is unknown: its buffer is elsewhere";
    else if (!find_hooks(plain.tif, fax.tif))
        fault = "libtiff's private layout is unknown: its codec's functions are elsewhere";
    else if (libtiff.OpenOptionsAlloc && !has_known_limits())
        fault = "libtiff's private layout is unknown: its limits are elsewhere";
    close_scratch(&plain);
    close_scratch(&fax);
    return fault;
}
