# SPDX-License-Identifier: MIT
subdir('config')
subdir('display')
subdir('hooks')
subdir('ledger')
subdir('serials')
subdir('station')
