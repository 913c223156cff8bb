/* Converts an RLE8 or RLE4 BMP to a binary PPM.
 *
 *     cc bmp_to_pnm.c -lrlekit -o bmp_to_pnm
 *     ./bmp_to_pnm in.bmp > out.ppm
 *
 * The program reads the file's headers and palette; rlekit decodes the pixels. */
#include <rlekit.h>
#include <stdio.h>
#include <stdlib.h>

enum { FILE_HEADER = 14, INFO_HEADER = 40, BI_RLE8 = 1, BI_RLE4 = 2 };

/* Two bytes of a BMP can stand for a picture of any size, so a reader needs a limit of its own. */
#define MAX_PIXELS ((size_t)1 << 28)

struct bmp {
    rlekit_image image;
    uint32_t flags;
    uint8_t palette[256][3]; /* red, green, blue; black where the file has no entry */
    const uint8_t *stream;
    size_t stream_len;
};

static void fail(const char *reason)
{
    fprintf(stderr, "bmp_to_pnm: %s\n", reason);
    exit(EXIT_FAILURE);
}

static uint8_t *allocate(size_t len)
{
    uint8_t *bytes = malloc(len > 0 ? len : 1);
    if (!bytes)
        fail("out of memory");
    return bytes;
}

static uint8_t *read_file(const char *path, size_t *len)
{
    FILE *file = fopen(path, "rb");
    long end = file && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    if (end < 0)
        fail("cannot open the input");
    rewind(file);
    *len = (size_t)end;
    uint8_t *bytes = allocate(*len);
    if (fread(bytes, 1, *len, file) != *len)
        fail("cannot read the input");
    fclose(file);
    return bytes;
}

static uint32_t read_u32(const uint8_t *at)
{
    return at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

static struct bmp parse(const uint8_t *file, size_t len)
{
    if (len < FILE_HEADER + INFO_HEADER || file[0] != 'B' || file[1] != 'M')
        fail("not a BMP file");
    size_t offset = read_u32(file + 10), info_len = read_u32(file + 14);
    size_t width = read_u32(file + 18), height = read_u32(file + 22);
    uint32_t compression = read_u32(file + 30);
    if (info_len < INFO_HEADER || (compression != BI_RLE8 && compression != BI_RLE4))
        fail("not an RLE8 or RLE4 BMP");
    if (offset > len || offset < FILE_HEADER || offset - FILE_HEADER < info_len)
        fail("the offset of the pixels is out of range");
    /* This also refuses a negative height, which RLE does not allow. */
    if (width == 0 || height == 0 || width > MAX_PIXELS / height)
        fail("the width or height is out of range");

    struct bmp bmp = {
        .image = {.size = sizeof(rlekit_image), .width = width, .height = height},
        .flags = compression == BI_RLE4 ? RLEKIT_BMP_RLE4 : 0,
        .stream = file + offset,
        .stream_len = len - offset,
    };
    const uint8_t *entry = file + FILE_HEADER + info_len;
    for (int index = 0; index < 256 && bmp.stream - entry >= 4; index++, entry += 4)
        for (int channel = 0; channel < 3; channel++)
            bmp.palette[index][channel] = entry[2 - channel];
    return bmp;
}

static void write_ppm(const struct bmp *bmp, const uint8_t *indices)
{
    size_t width = bmp->image.width, height = bmp->image.height;
    printf("P6\n%zu %zu\n255\n", width, height);
    /* A BMP's first row is its bottom one. */
    for (size_t y = height; y-- > 0;)
        for (size_t x = 0; x < width; x++)
            fwrite(bmp->palette[indices[y * width + x]], 1, 3, stdout);
    if (fflush(stdout) != 0 || ferror(stdout))
        fail("cannot write the output");
}

int main(int argc, char **argv)
{
    if (argc != 2)
        fail("usage: bmp_to_pnm in.bmp > out.ppm");
    size_t file_len, decoded_size;
    uint8_t *file = read_file(argv[1], &file_len);
    struct bmp bmp = parse(file, file_len);

    size_t pixels = bmp.image.width * bmp.image.height;
    uint8_t *indices = allocate(pixels);
    rlekit_report report = {.size = sizeof report};
    rlekit_status status = rlekit_bmp_decode(bmp.stream, bmp.stream_len, indices, pixels,
                                             &decoded_size, &bmp.image, bmp.flags, &report);
    if (status != RLEKIT_OK)
        fail(rlekit_status_message(status));
    if (report.repair_count > 0)
        fprintf(stderr, "bmp_to_pnm: irregular input, repairs: %zu\n", report.repair_count);

    write_ppm(&bmp, indices);
    free(indices);
    free(file);
    return EXIT_SUCCESS;
}
