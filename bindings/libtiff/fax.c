/* Installs our hooks for a fax page after libtiff has set up its own codec, and restores libtiff's at the end. */
#include "fax.h"
#include <fcntl.h>
#include <stdlib.h>

/* libtiff is faster on rows of fewer pixels than this. */
enum { LEAST_WIDTH = 64 };
/* A band of this many bytes fits in the L1 cache. */
enum { BAND_LEN = 12 << 10 };

static const char client_name[] = "rlekit codec";
static file_hook *own_setup;
static void *own_fill;

struct fax *fax_of(TIFF *tif) { return libtiff.GetClientInfo(tif, client_name); }

static uint32_t long_tag(TIFF *tif, uint32_t tag)
{
    uint32_t value = 0;
    libtiff.GetFieldDefaulted(tif, tag, &value);
    return value;
}

static uint16_t short_tag(TIFF *tif, uint32_t tag)
{
    uint16_t value = 0;
    libtiff.GetFieldDefaulted(tif, tag, &value);
    return value;
}

static void *fill_function(TIFF *tif)
{
    void *fill = NULL;
    libtiff.GetField(tif, TIFFTAG_FAXFILLFUNC, &fill);
    return fill;
}

bool wants_pixels(TIFF *tif) { return fill_function(tif) == own_fill; }

static int usual_mode(uint16_t compression)
{
    switch (compression) {
    case COMPRESSION_CCITTRLE: return FAXMODE_NORTC | FAXMODE_NOEOL | FAXMODE_BYTEALIGN;
    case COMPRESSION_CCITTRLEW: return FAXMODE_NORTC | FAXMODE_NOEOL | FAXMODE_WORDALIGN;
    default: return FAXMODE_NORTC;
    }
}

bool start_piece(TIFF *tif, struct fax *fax, uint16_t fill_order)
{
    rlekit_fax_tiff_tags tags = {.size = sizeof tags, .compression = fax->compression, .fill_order = fill_order};
    int mode = -1;

    libtiff.GetField(tif, TIFFTAG_FAXMODE, &mode);
    if (fax->compression == COMPRESSION_CCITTFAX3)
        libtiff.GetField(tif, TIFFTAG_GROUP3OPTIONS, &tags.t4_options);
    if (tags.t4_options & GROUP3OPT_2DENCODING) {
        libtiff.GetField(tif, TIFFTAG_YRESOLUTION, &tags.y_resolution);
        tags.resolution_unit = short_tag(tif, TIFFTAG_RESOLUTIONUNIT);
    }
    fax->options.size = sizeof fax->options;
    if (mode != usual_mode(fax->compression) || rlekit_fax_options_from_tiff(&fax->options, &tags) != RLEKIT_OK)
        return false;
    fax->options.flags |= RLEKIT_FAX_MANY_ROWS;
    fax->band_rows = fax->band_given = fax->rows_done = fax->rows_read = fax->bytes_read = 0;
    return true;
}

static void clean_up(TIFF *tif);

static void give_back(TIFF *tif)
{
    struct fax *fax = fax_of(tif);

    if (!fax)
        return;
    /* libtiff may have started another codec without cleaning up after ours. */
    if (hooks_of(tif)->clean_up == clean_up)
        *hooks_of(tif) = fax->own;
    libtiff.SetClientInfo(tif, NULL, client_name);
    free(fax);
}

static void clean_up(TIFF *tif)
{
    give_back(tif);
    hooks_of(tif)->clean_up(tif);
}

/* Does nothing if the page is unusual, or there is no memory. */
static void take_over(TIFF *tif, bool is_decoding)
{
    bool is_tiled = libtiff.IsTiled(tif);
    uint32_t width = long_tag(tif, is_tiled ? TIFFTAG_TILEWIDTH : TIFFTAG_IMAGEWIDTH);
    uint32_t rows = long_tag(tif, is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP);
    uint32_t length = long_tag(tif, TIFFTAG_IMAGELENGTH);
    rlekit_image image = {.size = sizeof image, .width = width, .height = is_tiled || rows < length ? rows : length};
    size_t row_len = ((size_t)width + 7) / 8, state_len = rlekit_fax_state_size(&image);
    size_t band_height = 1 + BAND_LEN / (row_len + 1);
    size_t len = sizeof(struct fax) + state_len + band_height * row_len + RLEKIT_FAX_BOUND(width, 1);
    struct hooks *hooks = hooks_of(tif);
    struct fax *fax;

    /* A program such as fax2tiff reads a page without ImageLength until libtiff's buffer is empty.
     * Only libtiff's own decoder empties the buffer at exactly the row that the program expects. */
    if (is_decoding && (libtiff.GetMode(tif) != O_RDONLY || image.height == 0))
        return;
    if (width < LEAST_WIDTH || state_len == 0 || !may_allocate(tif, len) ||
        (size_t)(is_tiled ? libtiff.TileRowSize(tif) : libtiff.ScanlineSize(tif)) != row_len)
        return;
    if (!(fax = malloc(len)))
        return;
    *fax = (struct fax){.own = *hooks, .buffer = buffer_of(tif), .compression = short_tag(tif, TIFFTAG_COMPRESSION),
                        .turn = LIBTIFF, .image = image, .row_len = row_len, .band_height = band_height,
                        .state_len = state_len};
    fax->band = fax->state + state_len;
    fax->spare = fax->band + band_height * row_len;
    libtiff.SetClientInfo(tif, fax, client_name);
    if (fax_of(tif) != fax) {
        free(fax);
        return;
    }
    hooks->clean_up = clean_up;
    (is_decoding ? hook_fax_decoder : hook_fax_encoder)(hooks);
}

static int set_up(TIFF *tif, bool is_decoding)
{
    give_back(tif);
    if (!own_setup(tif))
        return 0;
    take_over(tif, is_decoding);
    return 1;
}

static int setup_decode(TIFF *tif) { return set_up(tif, true); }
static int setup_encode(TIFF *tif) { return set_up(tif, false); }

void learn_fax(TIFF *tif)
{
    own_setup = hooks_of(tif)->setup_decode;
    own_fill = fill_function(tif);
}

void attach_fax(TIFF *tif)
{
    struct hooks *hooks = hooks_of(tif);

    if (hooks->setup_decode == own_setup && hooks->setup_encode == own_setup) {
        hooks->setup_decode = setup_decode;
        hooks->setup_encode = setup_encode;
    }
}
