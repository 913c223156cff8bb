/* Compresses a picture with four codecs, restores it, and prints the sizes.
 *
 *     demo [FILE]
 *
 * Without FILE it draws its own picture. Of a binary PGM or PPM it takes the pixels, and of any
 * other file the bytes. The program allocates; the library never does.
 */
#include "pnm.h"
#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef rlekit_status transcode(const uint8_t *, size_t, uint8_t *, size_t, size_t *);

static const char *name = "a drawn picture";
/* Its width stays 0 for data that is not a picture. */
static rlekit_image image;

static void require(int condition, const char *problem)
{
    if (!condition) {
        fprintf(stderr, "demo: %s: %s\n", name, problem);
        exit(1);
    }
}

static void *resize(void *memory, size_t size)
{
    require((memory = realloc(memory, size ? size : 1)) != NULL, "out of memory");
    return memory;
}

/* A target and a bar chart under a banded sky. */
static uint8_t *draw(size_t *len)
{
    uint8_t *pixels = resize(NULL, *len = 640 * 480);
    image = (rlekit_image){.size = sizeof image, .width = 640, .height = 480, .channels = 1, .bits = 8};
    for (long y = 0; y < 480; y++)
        for (long x = 0; x < 640; x++) {
            long ring = ((x - 450) * (x - 450) + (y - 150) * (y - 150)) / 1800;
            int in_bar = x % 40 < 28 && y > 460 - (x / 40 * 67) % 170;
            pixels[y * 640 + x] = (uint8_t)(in_bar ? 30 + x / 40 * 5 : ring < 7 ? ring % 2 * 255 : 230 - y / 8);
        }
    return pixels;
}

static uint8_t *load(size_t *len)
{
    FILE *file = fopen(name, "rb");
    uint8_t *data = NULL;
    require(file != NULL, strerror(errno));
    if (!pnm_read_header(file, &image)) {
        image.width = 0;
        require(fseek(file, 0, SEEK_SET) == 0, "cannot read it twice");
    }
    *len = 0;
    for (size_t room = 65536; !feof(file); room *= 2) {
        data = resize(data, room);
        *len += fread(data + *len, 1, room - *len, file);
        require(!ferror(file), strerror(errno));
    }
    fclose(file);
    if (image.width > 0) {
        require(*len / pnm_row_size(&image) >= image.height, "its pixels end early");
        *len = pnm_row_size(&image) * image.height;
    }
    return data;
}

static void *work;
static size_t work_len;

static rlekit_status raster_encode(const uint8_t *src, size_t src_len, uint8_t *dst, size_t dst_cap, size_t *dst_len)
{
    return rlekit_raster_encode(src, src_len, dst, dst_cap, dst_len, &image, 0, work, work_len);
}

static rlekit_status raster_decode(const uint8_t *src, size_t src_len, uint8_t *dst, size_t dst_cap, size_t *dst_len)
{
    return rlekit_raster_decode(src, src_len, dst, dst_cap, dst_len, &image, work, work_len);
}

static void round_trip(const char *codec, size_t bound, transcode *encode, transcode *decode, const uint8_t *data, size_t len)
{
    uint8_t *packed = resize(NULL, bound), *restored = resize(NULL, len);
    size_t packed_len, restored_len = 0;
    rlekit_status status = encode(data, len, packed, bound, &packed_len);
    if (status == RLEKIT_OK)
        status = decode(packed, packed_len, restored, len, &restored_len);
    require(status == RLEKIT_OK, rlekit_status_message(status));
    require(restored_len == len && memcmp(data, restored, len) == 0, "the data did not come back");
    printf("  %-10s %10zu bytes  %5.1f%%  round trip verified\n", codec, packed_len, len ? 100.0 * (double)packed_len / (double)len : 100.0);
    free(packed);
    free(restored);
}

int main(int argc, char **argv)
{
    size_t len;
    uint8_t *data;
    if (argc > 1)
        name = argv[1];
    data = argc > 1 ? load(&len) : draw(&len);

    printf("%s: %zu bytes\n", name, len);
    round_trip("mespotine", rlekit_mespotine_bound(len), rlekit_mespotine_encode, rlekit_mespotine_decode, data, len);
    round_trip("mod2", rlekit_mod2_bound(len), rlekit_mod2_encode, rlekit_mod2_decode, data, len);
    round_trip("packbits", rlekit_packbits_bound(len), rlekit_packbits_encode, rlekit_packbits_decode, data, len);
    if (image.width > 0) {
        work = resize(NULL, work_len = rlekit_raster_work_size(&image));
        round_trip("raster", rlekit_raster_bound(&image), raster_encode, raster_decode, data, len);
    }
    free(work);
    free(data);
    return 0;
}
