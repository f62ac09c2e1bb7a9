"""The fast form, with its numeric code compiled."""

from transpiler.emit.fast import FastForm


class JitForm(FastForm):
    pass
