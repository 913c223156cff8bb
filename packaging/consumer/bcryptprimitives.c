/* Rust's std takes random bytes from this part of Windows 10, which wine 8 lacks. The tool needs
 * it under wine; the libraries do not. */
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T len)
{
    return RtlGenRandom(bytes, (ULONG)len);
}
