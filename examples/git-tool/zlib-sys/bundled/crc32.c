// Stands in for a vendored zlib: the two functions of its interface that the example calls.
#include <stddef.h>
#include <stdint.h>

const char *zlibVersion(void) {
    return "bundled";
}

unsigned long crc32_z(unsigned long crc, const unsigned char *bytes, size_t length) {
    uint32_t remainder = ~(uint32_t)crc;
    for (size_t i = 0; i < length; i++) {
        remainder ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            remainder = (remainder >> 1) ^ (remainder & 1 ? 0xEDB88320 : 0);
    }
    return ~remainder;
}
