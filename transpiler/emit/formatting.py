"""The one place that calls black, which is slow to import and has no stable API."""


def format_python(text: str) -> str:
    import black
    from black.mode import TargetVersion

    # Fixed here, so that the text is the same whichever Python runs the compiler.
    mode = black.Mode(target_versions={TargetVersion.PY311})
    return black.format_str(text, mode=mode)
