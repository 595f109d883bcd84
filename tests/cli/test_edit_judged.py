# SPDX-License-Identifier: MIT
"""Edits and new EDIDs, as edid-decode sees them."""

import re
import subprocess
from collections import Counter

from edids import hdmi_edid
from rig import CORPUS, IS_THOROUGH, RigTest, needs, needs_corpus

MODE = "74.50 1280 1344 1472 1664 720 723 728 748 -hsync +vsync"
# A new DisplayID block repeats the base block's preferred mode, unless that is interlaced.
NO_PREFERENCE = "expects at least one preferred timing"
# Each edit, what must then show, and the failures that the value can earn.
EDITS = (
    ("--maker=LEN", r"Manufacturer: LEN", None),
    ("--product=0x40A3", r"Model: 16547\b", None),
    ("--name=Renamed", r"Display Product Name: 'Renamed'", None),
    ("--screen-size=310x176", r"Maximum image size: 31 cm x 18 cm", None),
    (f"--mode={MODE}", r"DTD +1: +1280x720 +59\.855\d+ Hz .* 74\.500000 MHz", None),
    ("--mode=3840x2160@120", r"3840x2160 +120\.0+ Hz [^\n]*preferred", None),
    ("--add-mode=3840x2160@60", r"3840x2160 +60\.0+ Hz", NO_PREFERENCE),
    ("--add-mode=2560x1440@75", r"2560x1440 +7[45]\.", NO_PREFERENCE),
    ("--add-mode=5120x1440@60", r"5120x1440 +(59|60)\.", NO_PREFERENCE),
    ("--physical-address=2.1.0.0", r"Source physical address: 2\.1\.0\.0", None),
    ("--audio=on", r"Linear PCM", None),
    ("--audio=ac3,dts,eac3,truehd,dts-hd", r"PCM.*AC-3.*DTS:.*Enhanced AC-3.*DTS-HD.*MAT", None),
    ("--audio=off", r"\A(?!.*(Basic audio support|Audio Data Block))", None),
    ("--hdr=on", r"(?=.*BT2020RGB).*SMPTE ST2084.*Static metadata type 1", None),
    ("--hdr=off", r"\A(?!.*(BT2020|ST ?2084|Video Data Block \(Dolby|HDR10))", None),
    ("--rgb-only", r"\A(?!.*(YCbCr 4|YCrCb|YCC|DC_Y444|Color 4:2:0))", None),
    ("--input=analog", r"Analog display", None),
    ("--input=digital", r"Digital display", None),
    ("--fit=256", r"\A(?!.*Block 2,)", None),
    ("--fit=128", r"\A(?!.*Block 1,)", None),
    # A second CTA block may depend on the first.
    ("--drop-block=1", r"", "Missing VCDB|Required NxNpN"),
)
REFUSALS = r"has no |would hide its damage|no mode|no extension|block map|declares \d+ bytes"
IDENTITY = r"(?:Manufacturer|Model|Serial Number|Made in|Model year|Product Name|Data String):.*"


def decode(data):
    """The decoding, and the sets of warnings and of failures without their numbers."""
    text = subprocess.run(
        ["edid-decode", "--check", "-s"], input=data, stdout=subprocess.PIPE, check=False
    ).stdout.decode("latin-1")
    decoding, _, verdict = text.partition("edid-decode SHA")
    warnings, failures = (
        {re.sub(r"[\d.]+", "N", line) for line in part.splitlines() if line[:1] == " "}
        for part in verdict.partition("Failures:")[::2]
    )
    return decoding, warnings, failures


def identity(decoding):
    return re.findall(IDENTITY, decoding.partition("\nChecksum")[0])


@needs("edid-decode")
class Judged(RigTest):
    def judge(self, name, data, tally):
        # edid-decode reads on into bytes after the EDID, which no edit touches.
        data = data[: self.rig.run("info", "-", "--json", feed=data).json.get("declared_size")]
        path = self.rig.file(data)
        original, _, before = decode(data)
        for edit, shown, earned in EDITS:
            if earned == NO_PREFERENCE and not re.search(r"DTD +1: +\d+x\d+i", original):
                earned = None
            with self.subTest(f"{name} {edit}"):
                outcome = self.rig.run("edit", path, edit, "-o", "-")
                tally[edit, outcome.code] += 1
                if outcome.code:
                    self.assertEqual(outcome.code, 2)
                    self.assertRegex(outcome.err, REFUSALS)
                    continue
                decoding, _, after = decode(outcome.out)
                self.assertRegex(decoding, re.compile(shown, re.S))
                added = [
                    line for line in after - before if not (earned and re.search(earned, line))
                ]
                # No edit touches a damaged block, and the command warns that it may disagree.
                if "missing or damaged" not in outcome.err:
                    self.assertEqual(added, [])
                if not edit.startswith(("--maker", "--product", "--name")):
                    self.assertEqual(identity(decoding), identity(original))

    def test_every_edit_of_an_hdmi_edid_succeeds_and_adds_no_failure(self):
        tally = Counter()
        self.judge("own", hdmi_edid(), tally)
        self.assertEqual({code for _, code in tally}, {0})

    @needs_corpus
    def test_edits_of_real_monitors_add_no_failure_and_keep_the_identity(self):
        tally = Counter()
        for path in sorted(CORPUS.glob("bin/*.bin" if IS_THOROUGH else "bin/samsung-c49*.bin")):
            self.judge(path.name, path.read_bytes(), tally)
        for (edit, code), count in sorted(tally.items()):
            print(f"# {edit[:24]}: exit {code} for {count}")

    def test_what_create_makes_passes_the_conformity_check(self):
        arcade = '"640x480i" 13.5 640 664 728 858 480 486 492 525 interlace -hsync -vsync'
        cvt = f'# 1280x720 59.86 Hz (CVT 0.92M9)\nModeline "1280x720_60.00"   {MODE}\n'
        fast = "606.5 1920 1968 2000 2080 1080 1083 1088 1215 +hsync -vsync"
        uhd = "594 3840 4016 4104 4400 2160 2168 2178 2250 +HSync +VSync"
        for mode, shown, *more in (
            (cvt, r"1280x720 +59\.855"),
            (arcade, r"640x480i.*address: 1", "--audio", "off"),
            (arcade, r"Analog display.*640x480i +59\.94", "--analog"),
            ("wide 13.4 640 672 736 852 240 243 246 262", r"640x240 +60\.0", "--analog"),
            (fast, r"1920x1080 +239\.9"),
            (fast, r"\(310 mm x 174 mm\)", "--analog", "--screen-size", "310x174"),
            (MODE, r"Basic audio.*address: 1\.0\.0\.0", "--audio", "on", "--serial", "7"),
            (uhd, r"address: 3\.0\.0\.0.*595 MHz", "--physical-address", "3.0.0.0"),
            ("3840x2160@120", r"Max Fixed Rate Link: .*10 Gbps.*120\.0", "--hdr", "on"),
            (
                "3840x2160@60",
                r"DTS.*VIC 118|VIC 118.*DTS",
                "--add-mode=3840x2160@120",
                "--audio=dts",
            ),
            ("5120x1440@240", r"Revision: 1\.4.*5120x1440", "--screen-size", "1190x340"),
            ("7680x4320@60", r"7680x4320 +60\.0"),
            ("712.75 3840 4160 4576 5312 2160 2163 2168 2237 -hsync +vsync", r"712\.75.*preferred"),
            ("1920x1080@360", r"Block Map.*Basic audio", "--audio", "on"),
            (f"{arcade} +csync", r"Composite.*digital composite.*Hpol P", "--input", "analog"),
        ):
            with self.subTest(mode):
                made = self.expect(0, "create", "--mode", mode, *more).out
                decoding, warnings, failures = decode(made)
                self.assertRegex(decoding, re.compile(shown, re.S))
                # DisplayID names the maker too, and edid-decode knows only a few makers there.
                self.assertEqual(failures | {w for w in warnings if "PNP QQX" not in w}, set())
