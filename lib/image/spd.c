/* SPDX-License-Identifier: MIT */
#include "image/spd.h"

/* Byte 2 is the memory type (JEDEC 21-C, section 4.1.2). In an EDID it is FFh. */
enum {
    TYPE_FIRST = 0x01,
    TYPE_DDR2 = 0x08,
    TYPE_DDR3 = 0x0b,
    TYPE_RESERVED = 0x0d,
    TYPE_LAST = 0x15,
};

enum { OLD_CHECKSUM = 63, CRC = 126, SHORT_CRC_SPAN = 117 };

/*
 * Up to DDR2, byte 0 counts the bytes in use and byte 1 is log2 of the EEPROM's size. Later types
 * have both in byte 0: bits 6-4 give the size, where 1 is 256 bytes, and bits 3-0 the bytes in use.
 */
static bool has_size_bytes(const uint8_t *data)
{
    if (data[2] <= TYPE_DDR2)
        return data[0] > OLD_CHECKSUM && data[1] >= 7 && data[1] <= 9;
    unsigned total = data[0] >> 4 & 7;
    unsigned used = data[0] & 0x0f;
    return used <= 4 && (data[2] <= TYPE_DDR3 ? total == 1 : total >= 2 && total <= 4);
}

/* Up to DDR2, and in Rambus modules, byte 63 is the sum of those before it. */
static bool has_old_checksum(const uint8_t *data, size_t size)
{
    if (size <= OLD_CHECKSUM)
        return false;
    unsigned sum = 0;
    for (size_t i = 0; i < OLD_CHECKSUM; i++)
        sum += data[i];
    return (uint8_t)sum == data[OLD_CHECKSUM];
}

/* Later types store a CRC-16 in bytes 126 and 127. Bit 7 of byte 0 shortens what it covers. */
static bool has_crc(const uint8_t *data, size_t size)
{
    if (size < CRC + 2)
        return false;
    size_t span = data[0] & 0x80 ? SHORT_CRC_SPAN : CRC;
    uint32_t crc = 0;
    for (size_t i = 0; i < span; i++) {
        crc ^= (uint32_t)data[i] << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = (crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
    }
    return crc == (data[CRC] | (uint32_t)data[CRC + 1] << 8);
}

bool ddc_is_spd(const uint8_t *data, size_t size)
{
    if (size < 3)
        return false;
    /* A DDR5 module's hub shows its own registers, which start with its name: SPD5118. */
    if (data[0] == 0x51 && data[1] == 0x18)
        return true;
    bool has_type = data[2] >= TYPE_FIRST && data[2] <= TYPE_LAST && data[2] != TYPE_RESERVED;
    return has_type &&
           (has_size_bytes(data) || has_old_checksum(data, size) || has_crc(data, size));
}
