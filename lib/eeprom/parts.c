/* SPDX-License-Identifier: MIT */
/*
 * The table of parts. Where makers or editions of a datasheet differ, or a figure is unconfirmed, a
 * row holds the safe one: the smallest page and the longest write cycle. New rows go at the end.
 * A name is in capitals. To add a part that behaves like a known one, copy that one's whole row and
 * change its name and maker: "simulated as" names a model in sim/chip.c, and not a row here.
 */
#include "eeprom/parts.h"

#include "base/util.h"

/* wp */
#define NO_WP DDCPROG_WP_NONE
#define FUSED_WP DDCPROG_WP_FUSED_LOW
#define HIGH_WP DDCPROG_WP_HIGH

/* has_ddc1, returns_to_ddc1 */
#define I2C_ONLY false, false
#define DDC1 true, false
#define DDC1_RECOVERY true, true

/* has_full_datasheet */
#define DATASHEET true
#define EXCERPTS false

/* clang-format off */
static const struct ddc_part_row parts[] = {
    /* name, maker, bytes, page, write cycle in us, WP pin, DDC1, source;
     * simulated as, addressing, unconfirmed facts */
    {{"24LCS21", "Microchip", 128, 8, 10000, FUSED_WP, DDC1, DATASHEET},
     "24LCS21", ANSWERS_ONE, 0},
    {{"24LCS21A", "Microchip", 128, 8, 10000, FUSED_WP, DDC1_RECOVERY, DATASHEET},
     "24LCS21A", ANSWERS_ONE, 0},
    {{"ST24LC21", "ST", 128, 8, 10000, NO_WP, DDC1, DATASHEET},
     "ST24LC21", ANSWERS_ALL, 0},
    {{"24LC21A", "Microchip", 128, 8, 10000, NO_WP, DDC1_RECOVERY, EXCERPTS},
     "24LC21A", ANSWERS_ONE, 0},
    {{"24LCS22A", "Microchip", 256, 8, 10000, FUSED_WP, DDC1_RECOVERY, EXCERPTS},
     "24LCS22A", ANSWERS_ONE, 0},
    {{"BR24C21", "Rohm", 128, 8, 10000, NO_WP, DDC1_RECOVERY, EXCERPTS},
     "BR24C21", ANSWERS_ALL, 0},
    {{"24C01", "various", 128, 8, 10000, HIGH_WP, I2C_ONLY, EXCERPTS},
     "24C01", ANSWERS_EITHER, 0},
    {{"24C02", "various", 256, 8, 10000, HIGH_WP, I2C_ONLY, EXCERPTS},
     "24C02", ANSWERS_EITHER, 0},
    {{"CAT24C208", "onsemi", 512, 16, 10000, NO_WP, I2C_ONLY, EXCERPTS},
     "CAT24C208", ANSWERS_EITHER, 0},
    {{"24LC21", "Microchip", 128, 8, 10000, NO_WP, DDC1, EXCERPTS},
     "ST24LC21", ANSWERS_ALL, UNCONFIRMED_ADDRESSING | UNCONFIRMED_START},
    {{"24LC22A", "Microchip", 256, 8, 10000, NO_WP, DDC1_RECOVERY, EXCERPTS},
     "24LC22A", ANSWERS_ONE, UNCONFIRMED_ADDRESSING},
    {{"ST24LC21B", "ST", 128, 8, 10000, NO_WP, DDC1, EXCERPTS},
     "ST24LC21", ANSWERS_ALL, UNCONFIRMED_START},
    /* The ST24FC21B, which this name also matches, answers at 0x50 alone. */
    {{"ST24FC21", "ST", 128, 8, 10000, NO_WP, DDC1_RECOVERY, EXCERPTS},
     "BR24C21", ANSWERS_ALL, UNCONFIRMED_ADDRESSING | UNCONFIRMED_START},
    {{"AT24C21", "Atmel", 128, 8, 10000, NO_WP, DDC1, EXCERPTS},
     "ST24LC21", ANSWERS_ALL, UNCONFIRMED_RECOVERY | UNCONFIRMED_START},
    {{"CAT24C21", "onsemi", 128, 16, 10000, NO_WP, DDC1, EXCERPTS},
     "CAT24C21", ANSWERS_ALL, UNCONFIRMED_RECOVERY | UNCONFIRMED_START},
    {{"AT24C01", "Atmel", 128, 8, 10000, HIGH_WP, I2C_ONLY, EXCERPTS},
     "24C01", ANSWERS_ONE, 0},
    {{"AT24C02", "Atmel", 256, 8, 10000, HIGH_WP, I2C_ONLY, EXCERPTS},
     "24C02", ANSWERS_ONE, 0},
    {{"M24C01", "ST", 128, 16, 10000, HIGH_WP, I2C_ONLY, EXCERPTS},
     "M24C01", ANSWERS_ONE, 0},
    {{"M24C02", "ST", 256, 16, 10000, HIGH_WP, I2C_ONLY, EXCERPTS},
     "M24C02", ANSWERS_ONE, 0},
    {{"24LC01B", "Microchip", 128, 8, 10000, HIGH_WP, I2C_ONLY, EXCERPTS},
     "24LC01B", ANSWERS_ALL, 0},
    {{"24LC02B", "Microchip", 256, 8, 10000, HIGH_WP, I2C_ONLY, EXCERPTS},
     "24LC02B", ANSWERS_ALL, 0},
};
/* clang-format on */

const struct ddcprog_part ddc_unnamed_part = {"part",   "",   DDCPROG_MAX_SIZE, 8, 10000,
                                              FUSED_WP, DDC1, EXCERPTS};

const struct ddcprog_part *ddcprog_part_at(size_t index)
{
    return index < COUNT_OF(parts) ? &parts[index].part : NULL;
}
