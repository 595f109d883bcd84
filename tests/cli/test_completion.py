# SPDX-License-Identifier: MIT
"""The commands, options and values that bash, zsh and fish complete."""

import os
import pty
import re
import select
import subprocess

from rig import PROJECT, ShellTest, needs

# What has been typed after "ddcprog ", and what every shell must offer for the last word.
OFFERS = {
    "wri": "write",
    "-d 1 lock --fu": "--fuse-only",
    "read --fu": "",
    "read -d /dev": "/dev/i2c-1",
    "read -p 24lcs21": "24LCS21 24LCS21A",
    "read --part=br": "BR24C21",
    "read -f IH": "ihex",
    "write --audio o": "off on",
    "write --audio lpcm,dt": "lpcm,dts lpcm,dts-hd",
    "edit --hdr o": "off on",
    "edit --input d": "digital",
    "edit --add-mode 1920": "1920x1080@60 1920x1080i@60",
    "log --result p": "passed",
    "list --pr": "--probe",
    "read -d dp": "DP-3",
    "read -d card": "card0-DP-3",
}

# Zsh completes only in its line editor. This binds Tab to print each match, as it would be typed.
ZSHRC = r"""
PS1= fpath=($PWD $fpath)
autoload -U compinit && compinit -u -D
compadd() {
    (( ${@[(I)-[ADO]]} )) && { builtin compadd "$@"; return }
    local -a found
    builtin compadd -O found "$@"
    (( $#found )) && printf '<offer %s>' $IPREFIX$^found
    builtin compadd "$@"
}
show() { zle complete-word; BUFFER=; print '<end>' }
zle -N show && bindkey '^I' show
zle-line-init() { print '<end>' }
zle -N zle-line-init
"""


class CompletionTest(ShellTest):
    def setUp(self):
        super().setUp()
        self.rig.connector("card0-DP-3", b"")
        self.rig.socket()
        self.rig.file(b"", "panel.bin")
        self.rig.env |= {name: str(self.rig.root) for name in ("HOME", "ZDOTDIR")}

    def check(self, complete, offers):
        for typed, expected in offers.items():
            values = {word.split("=")[-1] for word in complete(typed)}
            self.assertEqual(" ".join(sorted(values)), expected, typed)


class Bash(CompletionTest):
    def complete(self, typed):
        words = typed.replace("=", " = ")
        script = (
            f'. "$0"; COMP_WORDS=(ddcprog {words}); COMP_CWORD={len(words.split())}; '
            '_ddcprog ddcprog "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}"'
        )
        return self.rig.tool("bash", "-c", script, PROJECT / "data/ddcprog.bash").decode().split()

    def test_commands_options_and_values_are_offered(self):
        self.check(self.complete, OFFERS | {"WR": ""})


@needs("fish")
class Fish(CompletionTest):
    def complete(self, typed):
        script = 'source $argv[1]; complete --do-complete "ddcprog $argv[2]"'
        command = ["fish", "--no-config", "-c", script, "--", PROJECT / "data/ddcprog.fish", typed]
        return [line.split("\t")[0] for line in self.rig.tool(*command).decode().splitlines()]

    def test_commands_options_values_and_files_are_offered(self):
        self.check(self.complete, OFFERS | {"write pan": "panel.bin"})


@needs("zsh")
class Zsh(CompletionTest):
    def setUp(self):
        super().setUp()
        self.rig.file(ZSHRC, ".zshrc")
        self.rig.file((PROJECT / "data/ddcprog.zsh").read_bytes(), "_ddcprog")
        self.terminal, line = pty.openpty()
        self.addCleanup(os.close, self.terminal)
        streams = dict(stdin=line, stdout=line, stderr=line, start_new_session=True)
        shell = subprocess.Popen(["zsh", "-di"], cwd=self.rig.root, env=self.rig.env, **streams)
        os.close(line)
        self.addCleanup(shell.wait)
        self.addCleanup(shell.kill)
        self.read_offers()

    def read_offers(self):
        shown = b""
        while b"<end>" not in shown:
            self.assertTrue(select.select([self.terminal], [], [], 120)[0], shown)
            shown += os.read(self.terminal, 4096)
        return re.findall(r"<offer (.*?)>", shown.decode())

    def complete(self, typed):
        os.write(self.terminal, f"ddcprog {typed}\t".encode())
        return self.read_offers()

    def test_commands_options_values_and_files_are_offered(self):
        self.check(self.complete, OFFERS | {"write pan": "panel.bin"})
