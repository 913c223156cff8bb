/* A round trip without the C library, for a compiler whose own is not at hand. */
#include <rlekit.h>

static uint8_t page[216 * 8], strip[256], restored[sizeof page], work[64 * 1024];
static const rlekit_image image = {sizeof image, 1728, 8, 0, 0, 0};

int main(void)
{
    size_t strip_len, len;
    page[1000] = 0x5A;
    if (rlekit_fax_encode(page, sizeof page, strip, sizeof strip, &strip_len, &image, NULL, work, sizeof work) != RLEKIT_OK)
        return 1;
    if (rlekit_fax_decode(strip, strip_len, restored, sizeof restored, &len, &image, NULL, work, sizeof work, NULL) != RLEKIT_OK)
        return 2;
    return len == sizeof page && restored[1000] == 0x5A ? 0 : 3;
}
