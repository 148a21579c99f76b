# helper.pl, for hosts without Perl: change the two together. It runs on Python 3.6.
import errno
import fcntl
import mmap
import os
import select
import stat
import sys
import time

BLOCK, REQUEST = 4096, 1048576
READ_ONLY = bool(os.environ.get('READ_ONLY'))
DRIVE_ERRORS = [getattr(errno, name, None) for name in 'EIO ENODATA EILSEQ EREMOTEIO EINTEGRITY'.split()]


class DriveFailed(Exception):
    pass


class Device:
    # Only a block device has a cache in the kernel. There O_DIRECT either holds or fails.
    def __init__(self, path, mode, direct=True):
        if READ_ONLY and mode != os.O_RDONLY:
            raise PermissionError('this step may only read')
        self.kind = stat.S_IFMT(os.stat(path).st_mode)
        self.fd = os.open(path, mode | (os.O_DIRECT if direct and self.kind == stat.S_IFBLK else 0))
        self.at = 0

    def __enter__(self):
        return self

    def __exit__(self, _type, error, _trace):
        os.close(self.fd)
        if isinstance(error, OSError) and error.errno in DRIVE_ERRORS:
            raise DriveFailed(self.at)

    # Reads `length` bytes, or writes `data`, and returns the bytes that were moved. A mapping is aligned.
    def move(self, offset, length, data=None):
        self.at = offset
        with mmap.mmap(-1, length) as buffer:
            buffer.write(data or b'')
            os.lseek(self.fd, offset, os.SEEK_SET)
            return buffer[: (os.writev if data else os.readv)(self.fd, [buffer])]

    def move_all(self, offset, length, data=None):
        moved = self.move(offset, length, data)
        if len(moved) != length:
            raise EOFError('the device ends before byte %d + %d' % (offset, length))
        return moved


def read(path, offset, length):
    with Device(path, os.O_RDONLY) as device:
        device.move_all(int(offset), int(length))
    return 'ok'


def each_block(mode, path, offset, length, *words):
    content, end = ' '.join(words), int(offset) + int(length)
    with Device(path, mode) as device:
        for at in range(int(offset), end, BLOCK):
            size = min(BLOCK, end - at)
            want = bytes([int(content)]) * size if content.isdigit() else content.encode().ljust(size)[:size]
            if device.move_all(at, size, want if mode == os.O_WRONLY else None) != want:
                return 'wrong %d' % at
    return 'ok'


def is_near(got, want):
    return sum(one != other for one, other in zip(got, want)) <= 4


def look(path, offset, length, owner, fill=''):
    with Device(path, os.O_RDONLY) as device:
        got = device.move_all(int(offset), int(length))
    for byte in 0, 85, 170, 255:
        if got.count(byte) >= len(got) - 4:
            return 'ok %d' % byte
    name = ('drive-burnin %s ' % owner).encode()
    if is_near(got, name):
        pattern, _, address = (got[len(name) :].decode('latin1').rstrip(' ').split(' ', 2) + ['', ''])[:3]
        exact = got.startswith(name) and pattern in ('0', '85', '170', '255') and address == offset
        return 'ok stamp' + pattern if exact else 'ok stray'
    # fio's header takes the place of a few words. It has the block's address at byte 16.
    if not fill or got.count(bytes.fromhex(fill[2:])) < len(got) // 8 - 12:
        return 'ok other'
    return 'ok fill' if got[16:24] == int(offset).to_bytes(8, 'little') else 'ok stray'


def label(path, offset, length, tag):
    end, began = int(offset) + int(length), now()
    with Device(path, os.O_WRONLY) as device:
        for at in range(int(offset), end, REQUEST):
            blocks = range(at, min(end, at + REQUEST), BLOCK)
            data = b''.join(('capacity probe %s %d' % (tag, block)).encode().ljust(512) * 8 for block in blocks)
            device.move_all(at, len(data), data)
    return 'ok %d' % (now() - began)


def address(path, offset, length, tag, count, stride):
    name = ('capacity probe %s ' % tag).encode()
    with Device(path, os.O_RDONLY) as device:
        for at in range(int(offset), int(offset) + int(count) * int(stride), int(stride)):
            got = device.move_all(at, int(length))
            found = got[len(name) : 512].rstrip(b' ')
            if got.startswith(name) and found.isdigit():
                return 'ok %d %s' % (at, found.decode())
    return 'ok %d none' % at


def now():
    return int(1e6 * time.monotonic())


def timed_reads(path, request, microseconds, places):
    result, reads, total, slowest, slowest_at, at = 'ok', 0, 0, 0, 0, 0
    with Device(path, os.O_RDONLY) as device, mmap.mmap(-1, request) as buffer, memoryview(buffer) as room:
        began = clock = now()
        for at, length in places:
            os.lseek(device.fd, at, os.SEEK_SET)
            try:
                with room[:length] as part:
                    if os.readv(device.fd, [part]) != length:
                        raise EOFError('the device ends before byte %d + %d' % (at, length))
            except OSError as error:
                if error.errno not in DRIVE_ERRORS:
                    raise
                result, clock = 'failed', now()
                break
            before, clock = clock, now()
            reads, total = reads + 1, total + length
            slowest, slowest_at = max((slowest, slowest_at), (clock - before, at))
            if clock - began >= min(microseconds, 1e6):
                break
    return '%s %d %d %d %d %d %d' % (result, reads, total, clock - began, slowest, slowest_at, at)


def stream(path, *numbers):
    start, end, request = map(int, numbers)
    return timed_reads(path, request, 1e6, ((at, min(request, end - at)) for at in range(start, end, request)))


def seek(path, size, microseconds):
    # Loaded late, as the drive stands idle while every step's helper starts.
    import random

    places = iter(lambda: (BLOCK * random.randrange(int(size) // BLOCK), BLOCK), None)
    return timed_reads(path, BLOCK, int(microseconds), places)


def dump(path, offset, length):
    with Device(path, os.O_RDONLY) as device, mmap.mmap(-1, int(length)) as buffer:
        # So that the read's time has no page faults in it.
        buffer.write(bytes(len(buffer)))
        os.lseek(device.fd, int(offset), os.SEEK_SET)
        began = now()
        try:
            moved = os.readv(device.fd, [buffer])
        except OSError as error:
            if error.errno not in DRIVE_ERRORS:
                raise
            return 'failed %d' % (now() - began)
        took = now() - began
        if moved != len(buffer):
            raise EOFError('the device ends before byte %s + %s' % (offset, length))
        return 'ok %d %s' % (took, buffer[:].hex())


def flush(path):
    with Device(path, os.O_WRONLY) as device:
        if device.kind != stat.S_IFCHR:
            os.fsync(device.fd)
            return 'ok'
        # On FreeBSD fsync doesn't reach a disk's own cache; DIOCGFLUSH does. A disk that has none refuses it.
        try:
            fcntl.ioctl(device.fd, 0x20006487)
        except OSError as error:
            if error.errno != errno.EOPNOTSUPP:
                raise
    return 'ok'


def read_through_cache(path, offset, length):
    with Device(path, os.O_RDONLY, direct=False) as device:
        return 'ok' if len(device.move(int(offset), int(length))) == int(length) else 'failed'


def unless_gone(examine, path):
    try:
        return examine(path)
    except OSError:
        return ''


def mark_of(pid):
    return unless_gone(os.readlink, '/proc/%s/fd/8' % pid)


def holders():
    ours = mark_of(os.getpid())
    if not ours:
        raise LookupError('/proc does not show open files')
    found = ['ok']
    for pid in filter(str.isdigit, os.listdir('/proc')):
        for descriptor in unless_gone(os.listdir, '/proc/%s/fd' % pid):
            link = '/proc/%s/fd/%s' % (pid, descriptor)
            target = unless_gone(os.readlink, link)
            # Only what is under /dev is looked at, as a file on a dead network mount would hang.
            node = os.path.dirname(target) == '/dev' and unless_gone(os.stat, target)
            # One of ours that is just ending has lost its mark, but the drive too.
            if node and stat.S_ISBLK(node.st_mode) and mark_of(pid) != ours and os.path.islink(link):
                found.append('%s:%s' % (pid, os.path.basename(target)))
    return ' '.join(found)


# udev claims a drive for a moment, hence the tries.
def claim(name):
    for _ in range(11):
        try:
            return os.open('/dev/' + name, os.O_RDONLY | (0 if READ_ONLY else os.O_EXCL))
        except OSError as error:
            if error.errno != errno.EBUSY:
                return 'moved'
        time.sleep(0.1)
    return 'busy'


REQUESTS = {
    'read': read,
    'check': lambda *words: each_block(os.O_RDONLY, *words),
    'write': lambda *words: each_block(os.O_WRONLY, *words),
    'look': look,
    'label': label,
    'address': address,
    'stream': stream,
    'seek': seek,
    'dump': dump,
    'flush': flush,
    'sum': checksum,
    'create': create,
    'cache': read_through_cache,
    'holders': holders,
    'claimable': lambda name: 'failed' if claim(name) == 'busy' else 'ok',
}


def answer(verb, *words):
    try:
        return REQUESTS[verb](*words)
    except DriveFailed as failure:
        return 'failed %s' % failure
    except Exception as error:
        return 'broken python3: %s' % ' '.join(str(error).split())


def copy(path, offset, length):
    try:
        with Device(path, os.O_RDONLY) as device:
            data = device.move(int(offset), int(length))
    except DriveFailed:
        sys.exit(3)
    except OSError as error:
        sys.exit('python3: %s' % error)
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()


def abridge(scratch):
    try:
        with open(scratch + '.log', 'rb') as log, open(scratch + '.new', 'wb') as brief:
            for line in log.read().split(b'\n'):
                if len(line) > 400 and not line.startswith(b'@'):
                    line = line[:100] + b'\r' + line[-300:]
                if line.strip():
                    brief.write(line + b'\n')
        os.rename(scratch + '.new', scratch + '.brief')
    except OSError:
        pass


def serve(scratch, names, *command):
    (requests, ask), (answers, reply) = os.pipe(), os.pipe()
    held = [claim(name) for name in names.split()]
    for refusal in held:
        if isinstance(refusal, str):
            print('\n@end', refusal)
            return
    os.environ.update(ASK=str(ask), ANSWER=str(answers), CLAIM=str(held[0]) if held else '')
    if os.fork() == 0:
        for descriptor in [ask, answers] + held:
            os.set_inheritable(descriptor, True)
        os.execvp(command[0], command)
    os.close(ask)
    os.close(answers)
    abridged = now()
    while True:
        if not select.select([requests], [], [], 1)[0]:
            abridge(scratch)
            continue
        line = os.read(requests, 4096)
        if not line:
            break
        os.write(reply, (answer(*line.decode().split()) + '\n').encode())
        # A step that asks without a pause would never show its progress.
        if now() - abridged > 1e6:
            abridge(scratch)
            abridged = now()
    os.wait()
    abridge(scratch)


if sys.argv[1] == 'serve':
    serve(*sys.argv[2:])
elif sys.argv[1] == 'rescue':
    rescue(*sys.argv[2:])
elif sys.argv[1] == 'copy':
    copy(*sys.argv[2:])
else:
    print(answer(*sys.argv[1:]))
