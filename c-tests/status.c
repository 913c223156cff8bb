/* The version, and a message for every status. */
#include "check.h"

int main(void)
{
    const char *unknown = rlekit_status_message(-1);
    rlekit_status status;

    CHECK(rlekit_version_number() == RLEKIT_VERSION_NUMBER);
    for (status = RLEKIT_OK; status <= RLEKIT_ERR_UNKNOWN_CODEC; status++)
        CHECK(strcmp(rlekit_status_message(status), unknown) != 0);
    CHECK(strcmp(rlekit_status_message(RLEKIT_ERR_UNKNOWN_CODEC + 1), unknown) == 0);
    return 0;
}
