/* What the fax codec keeps for the current page of a file. */
#ifndef FAX_H
#define FAX_H

#include "codecs.h"
#include <rlekit.h>

/* Who codes the current strip or tile. */
enum turn { LIBTIFF, RLEKIT };

struct fax {
    /* The hooks as libtiff's codec has set them. */
    struct hooks own;
    struct buffer *buffer;
    uint16_t compression;
    enum turn turn;
    /* Its height is that of a full strip or tile. */
    rlekit_image image;
    size_t row_len;
    rlekit_fax_options options;
    /* The overhead of an rlekit call equals the cost of a row of text, so up to this many rows are coded per call. */
    size_t band_height;
    uint8_t *band;
    /* The number of rows in the band, and how many of them the decoder has returned to the program. */
    size_t band_rows, band_given;
    /* The number of rows of the strip that the program has written or read. */
    size_t rows_done;
    /* The decoder's progress in the strip. libtiff's buffer stays at the strip's start. */
    size_t rows_read, bytes_read;
    /* Room for one coded row. */
    uint8_t *spare;
    size_t state_len;
    uint8_t state[];
};

struct fax *fax_of(TIFF *tif);

/* Starts a strip or tile, and sets `options` from the tags. Returns false if the FaxMode is not the usual one. */
bool start_piece(TIFF *tif, struct fax *fax, uint16_t fill_order);

/* The number of rows in `len` bytes, or 0 if that is not a whole number. */
static inline size_t whole_rows(const struct fax *fax, tmsize_t len)
{
    if ((size_t)len == fax->row_len)
        return 1;
    return len > 0 && (size_t)len % fax->row_len == 0 ? (size_t)len / fax->row_len : 0;
}

/* Whether the program takes pixels, and has not asked for runs with a FaxFillFunc. */
bool wants_pixels(TIFF *tif);

void hook_fax_decoder(struct hooks *hooks);
void hook_fax_encoder(struct hooks *hooks);

#endif
