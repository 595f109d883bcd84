/* SPDX-License-Identifier: MIT */
/* The kernel's own types stand in for this header, which ddcprog.h includes. */
#include <linux/types.h>
