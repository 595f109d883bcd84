/* SPDX-License-Identifier: MIT */
#include "jobs/verify.h"

#include "base/util.h"
#include "eeprom/blocks.h"
#include "eeprom/transfer.h"
#include "jobs/presence.h"

#include <string.h>

enum ddcprog_status ddc_verify(struct ddc_device *device, size_t offset,
                               const struct ddcprog_image *expected, struct ddcprog_image *found)
{
    size_t end = offset + expected->size;
    found->size = 0;
    enum ddcprog_status status = ddc_read_up_to(device, found, end, offset ? NULL : expected);
    if (status)
        return status;
    device->result.may_be_absent = ddc_may_be_absent(device, found->data, found->size);
    size_t reach = min_size(found->size, end);
    found->size = reach > offset ? reach - offset : 0;
    memmove(found->data, found->data + offset, found->size);

    size_t differing = 0;
    size_t first = 0;
    for (size_t i = found->size; i-- > 0;) {
        if (found->data[i] != expected->data[i]) {
            differing++;
            first = offset + i;
        }
    }
    if (differing) {
        ddc_describe(&device->error, DDCPROG_CAUSE_MISMATCH,
                     "the part differs in %zu of %zu bytes, first at %02zXh%s", differing,
                     expected->size, first, reach < end ? ", and ends early" : "");
        device->error.view.offset = (int32_t)first;
        return DDCPROG_DIFFERS;
    }
    if (reach < end)
        return ddc_explain_ending(device, reach, end,
                                  ddc_is_rest_unknown(&device->observed) ? DDCPROG_UNREACHABLE
                                                                         : DDCPROG_DIFFERS);
    return device->result.may_be_absent ? ddc_blank_or_absent(device) : DDCPROG_OK;
}
