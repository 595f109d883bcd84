# shellcheck shell=dash
# SPDX-License-Identifier: MIT
# Edited EDIDs as Linux reads them, through drm.edid_firmware on QEMU's bochs display.
mkdir -p /lib/firmware
modprobe drm debug=4 edid_firmware=test.bin
modprobe drm_kms_helper fbdev_emulation=0

# show COMMAND...: gives the kernel the EDID that the command makes, and keeps its log in `log`.
show() {
    rm -f /lib/firmware/test.bin
    ddcprog "$@" -o /lib/firmware/test.bin >said 2>&1
    dmesg -c >/dev/null
    modprobe bochs
    echo detect >/sys/class/drm/card0-Virtual-1/status
    dmesg >log
    rmmod bochs
}

# modes TYPE: as NAME@RATE, in the kernel's order of choice. Type 48 is preferred.
modes() {
    sed -n "/probed modes/,\$s/.*Modeline \"\(.*\)\": \([0-9]*\) .* 0x$1 0x[0-9a-f]*\$/\1@\2/p" log | xargs
}

show create --mode 5120x1440@60
same 'a DisplayID timing is chosen before the base block' "$(modes 48)" '5120x1440@60 1920x1080@60'
cp /lib/firmware/test.bin wide
show edit wide --mode 1280x720@50
same 'after --mode, only the new mode is preferred' "$(modes 48)" 1280x720@50
same 'the mode that DisplayID preferred is still offered' "$(modes 40)" 5120x1440@60

show create --mode 3840x2160@60 --hdr on --audio lpcm,ac3,dts --add-mode 3840x2160@120
same '--add-mode keeps the preferred mode' "$(modes 48)" 3840x2160@60
expect 'a video code adds 4K at 120 Hz' 0 3840x2160@120 modes 40
expect 'three audio formats are read' 0 'SAD count 3' cat log
expect 'the HDMI rate allows 4K at 60 Hz' 0 'max TMDS clock.* 600000 kHz' cat log
cp /lib/firmware/test.bin plug
show edit plug --mode 5120x1440@60
same 'a larger base timing gives way to a DisplayID mode' "$(modes 48)" '5120x1440@60 1920x1080@60'

show edit first --input digital --audio on --add-mode 2560x1440@75
expect '--audio on gives a DVI monitor a format' 0 'SAD count 1' cat log
expect 'that monitor is then taken for HDMI' 0 'HDMI: ' cat log
expect 'a detailed timing adds a CVT mode' 0 2560x1440@75 modes 40

# The driver cannot send interlace, so the log has these among the modes that it leaves out.
show create --analog --mode '13.5 640 664 728 858 480 486 492 525 interlace'
expect '640x480i is misread' 0 '"640x240i": 120 ' cat log
expect 'create warns of that misreading' 0 '640x240i at 120 Hz.* 720x480i@60' cat said
show create --analog --mode 720x480i@60
expect 'the interlaced size that create offers is read right' 0 '"720x480i": 60 13500 ' cat log

show create --analog --mode '13.4 640 672 736 852 240 243 246 262 -csync'
same 'a timing with composite sync is accepted' "$(modes 48)" 640x240@60
