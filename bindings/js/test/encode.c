/* encode CODEC WIDTH HEIGHT CHANNELS BITS NUMBER FLAGS <data >coded: the native library's bytes.
 * NUMBER is a fax coding or a frame's codec. A width of 0 stands for plain bytes. */
#include "../../../c-tests/check.h"

static uint8_t src[32 << 20], dst[64 << 20], work[64 << 20];

int main(int argc, char **argv)
{
    uint32_t n[8] = {0};
    CHECK(argc == 8);
    for (int i = 2; i < argc; i++)
        n[i] = (uint32_t)atoi(argv[i]);

    size_t src_len = fread(src, 1, sizeof src, stdin), len = 0;
    rlekit_image image = {.size = sizeof image, .width = n[2], .height = n[3], .channels = n[4], .bits = n[5]};
    rlekit_fax_options fax = {.size = sizeof fax, .coding = n[6], .flags = n[7]};
    rlekit_frame_options frame = {.size = sizeof frame, .codec = n[6], .flags = n[7]};

#define IS(name) (strcmp(argv[1], name) == 0)
#define BUFFERS src, src_len, dst, sizeof dst, &len
    CHECK_OK(IS("mespotine")  ? rlekit_mespotine_encode(BUFFERS)
             : IS("mod2")     ? rlekit_mod2_encode(BUFFERS)
             : IS("packbits") ? rlekit_packbits_encode(BUFFERS)
             : IS("rows")     ? rlekit_packbits_encode_rows(BUFFERS, &image)
             : IS("dicom")    ? rlekit_dicom_encode(BUFFERS, &image, n[7])
             : IS("raster")   ? rlekit_raster_encode(BUFFERS, &image, n[7], work, sizeof work)
             : IS("fax")      ? rlekit_fax_encode(BUFFERS, &image, &fax, work, sizeof work)
             : IS("frame")    ? rlekit_frame_encode(BUFFERS, image.width ? &image : NULL, &frame, work, sizeof work)
                              : RLEKIT_ERR_UNKNOWN_CODEC);
    return fwrite(dst, 1, len, stdout) != len;
}
