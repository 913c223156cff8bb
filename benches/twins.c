/* Writes and reads a whole T.6 file in memory, with libtiff's strip calls or with their twins. */
#include <rlekit_tiff.h>
#include <string.h>

extern unsigned char level_in_use;

struct file {
    uint8_t *bytes;
    toff_t at, len;
};

static tmsize_t file_read(thandle_t handle, void *buf, tmsize_t size)
{
    struct file *file = handle;
    toff_t left = file->at < file->len ? file->len - file->at : 0;
    size = (toff_t)size < left ? size : (tmsize_t)left;
    memcpy(buf, file->bytes + file->at, (size_t)size);
    file->at += (toff_t)size;
    return size;
}

/* The benchmark gives ample room. */
static tmsize_t file_write(thandle_t handle, void *buf, tmsize_t size)
{
    struct file *file = handle;
    memcpy(file->bytes + file->at, buf, (size_t)size);
    file->at += (toff_t)size;
    file->len = file->at > file->len ? file->at : file->len;
    return size;
}

static toff_t file_seek(thandle_t handle, toff_t offset, int whence)
{
    struct file *file = handle;
    return file->at = offset + (whence == SEEK_CUR ? file->at : whence == SEEK_END ? file->len : 0);
}

static toff_t file_size(thandle_t handle) { return ((struct file *)handle)->len; }
static int file_close(thandle_t handle) { return handle == NULL; }

static TIFF *open_file(struct file *file, const char *mode)
{
    return TIFFClientOpen("memory", mode, file, file_read, file_write, file_seek, file_close, file_size, NULL, NULL);
}

/* A `level` of 0 stands for libtiff's own calls. Gives the file's length. */
size_t write_page(unsigned char level, uint8_t *pixels, uint32_t width, uint32_t height, uint32_t strip_rows, uint8_t *dst)
{
    struct file file = {dst, 0, 0};
    TIFF *tif = open_file(&file, "w");
    size_t row_len = (width + 7) / 8;
    level_in_use = level;
    TIFFSetField(tif, TIFFTAG_IMAGEWIDTH, width);
    TIFFSetField(tif, TIFFTAG_IMAGELENGTH, height);
    TIFFSetField(tif, TIFFTAG_BITSPERSAMPLE, 1);
    TIFFSetField(tif, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISWHITE);
    TIFFSetField(tif, TIFFTAG_COMPRESSION, COMPRESSION_CCITTFAX4);
    TIFFSetField(tif, TIFFTAG_ROWSPERSTRIP, strip_rows);
    for (uint32_t y = 0; y < height; y += strip_rows) {
        tmsize_t len = (tmsize_t)(row_len * (height - y < strip_rows ? height - y : strip_rows));
        (level ? rlekit_TIFFWriteEncodedStrip : TIFFWriteEncodedStrip)(tif, y / strip_rows, pixels + y * row_len, len);
    }
    TIFFClose(tif);
    return (size_t)file.len;
}

/* Gives the bytes of pixels. */
size_t read_page(unsigned char level, uint8_t *src, size_t src_len, uint8_t *pixels)
{
    struct file file = {src, 0, src_len};
    TIFF *tif = open_file(&file, "r");
    tmsize_t len = 0;
    level_in_use = level;
    for (uint32_t strip = 0; strip < TIFFNumberOfStrips(tif); strip++)
        len += (level ? rlekit_TIFFReadEncodedStrip : TIFFReadEncodedStrip)(tif, strip, pixels + len, -1);
    TIFFClose(tif);
    return (size_t)len;
}
