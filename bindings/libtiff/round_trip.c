/* The last check before a codec is registered. It calls the hooks as libtiff would. */
#include "codecs.h"
#include "scratch.h"
#include <fcntl.h>
#include <string.h>

enum { PAGE_LEN = SCRATCH_HEIGHT * SCRATCH_ROW_LEN };

/* Runs of many lengths, whose edges move a little from row to row. */
static void draw(uint8_t *page)
{
    for (unsigned i = 0; i < PAGE_LEN; i++) {
        unsigned x = i % SCRATCH_ROW_LEN, y = i / SCRATCH_ROW_LEN;
        page[i] = x % 7 == 2 ? (uint8_t)(0xFF >> y % 8) : x % 7 == 3 || x == 3 * y % SCRATCH_ROW_LEN ? 0xFF : 0;
    }
}

static bool open_page(struct scratch *file, uint16_t compression, uint32_t t4_options)
{
    return open_scratch(file, compression, NULL) &&
           (!t4_options || libtiff.SetField(file->tif, TIFFTAG_GROUP3OPTIONS, t4_options));
}

/* The whole page goes into one call, because our PackBits leaves short rows to libtiff. */
static bool encode(TIFF *tif, uint8_t *page)
{
    struct hooks *hooks = hooks_of(tif);

    return hooks->setup_encode(tif) && hooks->pre_encode(tif, 0) && hooks->encode_row(tif, page, PAGE_LEN, 0) == 1 &&
           hooks->post_encode(tif);
}

/* Decodes the bytes that `coded` holds, and returns whether they give `page`. */
static bool restores(struct scratch *file, const struct buffer *coded, const uint8_t *page)
{
    TIFF *tif = file->tif;
    struct hooks *hooks = hooks_of(tif);
    uint8_t pixels[PAGE_LEN] = {0};

    libtiff.SetMode(tif, O_RDONLY);
    buffer_of(tif)->next = memcpy(file->buffer, coded->start, (size_t)coded->count);
    buffer_of(tif)->count = coded->count;
    return hooks->setup_decode(tif) && hooks->pre_decode(tif, 0) &&
           hooks->decode_strip(tif, pixels, PAGE_LEN, 0) == 1 && memcmp(pixels, page, PAGE_LEN) == 0;
}

static bool have_same_bytes(const struct buffer *a, const struct buffer *b)
{
    return a->count == b->count && memcmp(a->start, b->start, (size_t)a->count) == 0;
}

bool agrees_with_libtiff(uint16_t compression, uint32_t t4_options, void (*attach)(TIFF *))
{
    enum { OUR_WRITER, OUR_READER, OWN_WRITER, OWN_READER, FILES };
    struct scratch files[FILES] = {{0}};
    uint8_t page[PAGE_LEN];
    bool agree = true;

    draw(page);
    for (int i = 0; agree && i < FILES; i++)
        agree = open_page(&files[i], compression, t4_options);
    if (agree) {
        const struct buffer *ours = buffer_of(files[OUR_WRITER].tif), *own = buffer_of(files[OWN_WRITER].tif);

        attach(files[OUR_WRITER].tif);
        attach(files[OUR_READER].tif);
        /* PackBits may choose other packets, so libtiff reads ours. Fax must have the same bytes. */
        agree = encode(files[OUR_WRITER].tif, page) && encode(files[OWN_WRITER].tif, page) &&
                (compression == COMPRESSION_PACKBITS ? restores(&files[OWN_READER], ours, page) : have_same_bytes(ours, own)) &&
                restores(&files[OUR_READER], own, page);
    }
    for (int i = 0; i < FILES; i++)
        close_scratch(&files[i]);
    return agree;
}
