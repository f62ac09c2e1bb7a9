import os

import pytest

from stdlib_shim.files import replacing

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and devices")


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "out"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(target) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert target.read_text() == "old"
    assert list(tmp_path.iterdir()) == [target]


@posix_only
def test_links_and_permissions_survive(tmp_path):
    target, link = tmp_path / "out", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o750)
    link.symlink_to(target)
    with replacing(link) as file:
        file.write(b"new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o750)


@posix_only
def test_standard_output_keeps_what_came_before(capfd):
    print("first")
    with replacing("/dev/stdout") as file:
        file.write(b"second\n")
    assert capfd.readouterr().out == "first\nsecond\n"


@posix_only
def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    with replacing(tmp_path / "pipe") as file:
        file.write(b"data")
    assert os.read(reader, 10) == b"data"
    os.close(reader)


@posix_only
@pytest.mark.parametrize(("name", "reason"), [("no/out", "no such folder"), ("", "is a folder")])
def test_errors_name_the_target(tmp_path, name, reason):
    with (
        pytest.raises(OSError, match=f'write "{tmp_path / name}".*{reason}'),
        replacing(tmp_path / name),
    ):
        pass
