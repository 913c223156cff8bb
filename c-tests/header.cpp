// The header compiles as C++, twice over, and its functions link with C names.
#include <rlekit.h>
#include <rlekit.h>

static_assert(sizeof(rlekit_status) == 4 && RLEKIT_OK == 0);
static_assert(RLEKIT_MESPOTINE_BOUND(100) == 132);

int main()
{
    return rlekit_mespotine_bound(100) == RLEKIT_MESPOTINE_BOUND(100) ? 0 : 1;
}
