# copier.pl, for hosts without Perl: change the two together. It is sent with helper.py, whose names it uses.


def sum_of(data):
    return sum(memoryview(data).cast('I')) % 2**32


def checksum(path, offset, length):
    with Device(path, os.O_RDONLY) as device:
        return 'ok %d' % sum_of(device.move_all(int(offset), int(length)))


def create(path, size):
    file = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    try:
        # A folder's ACL can open a new file to others.
        unless_gone(lambda each: os.fchmod(each, 0o600), file)
        if os.fstat(file).st_mode & 0o077:
            raise OSError('its file system lets others read it')
        os.ftruncate(file, int(size))
    except OSError:
        os.unlink(path)
        raise
    for each in file, os.open(os.path.dirname(path), os.O_RDONLY):
        unless_gone(os.fsync, each)
    return 'ok'


def tell_app(*words):
    os.write(1, ('\n@%s\n' % ' '.join(map(str, words))).encode())


def setting(name):
    return int(os.environ.get(name) or 0)


# Returns the function that gives the descriptor for a write. Whatever is written past the cache needs no long flush.
def open_target(path):
    target = Device(path, os.O_WRONLY).fd
    if not setting('INODE'):
        return lambda *_: target
    direct = unless_gone(lambda each: os.open(each, os.O_WRONLY | os.O_DIRECT), path) or target
    for found in map(os.fstat, (target, direct)):
        if not stat.S_ISREG(found.st_mode) or found.st_ino != setting('INODE'):
            raise OSError('the image was replaced')
    return lambda offset, length: target if (offset | length) % 65536 else direct


def filler(start, end):
    if os.environ['FILL'] == 'zeros':
        return bytes(end - start)
    size = setting('SECTOR')
    return b''.join((b'DRIVE-BURNIN UNREAD SECTOR %d' % at).ljust(size) for at in range(start // size, end // size))


def read_source(source, probes, offset, room):
    try:
        os.lseek(source.fd, offset, os.SEEK_SET)
        if os.readv(source.fd, [room]) == len(room):
            return 'copied'
        failure = OSError('the device ends before byte %d + %d' % (offset, len(room)))
    except OSError as error:
        failure = error
    size = setting('SECTOR')
    for _ in range(len(probes)):
        if len(unless_gone(lambda at: source.move(at, size), probes[0])) == size:
            if failure.errno not in filter(None, DRIVE_ERRORS):
                raise failure
            return 'failed'
        probes.append(probes.pop(0))
    return 'dropped'


# Two of these take turns, so that one reads while the other writes. Whoever has the walk's state reads, and tells.
def take_turns(source_path, target_path, ranges, began, turn, next_turn):
    source, target = Device(source_path, os.O_RDONLY), open_target(target_path)
    request, back, fills = setting('REQUEST'), setting('BACKWARD'), os.environ.get('FILL')
    skips, probes = ([int(word) for word in os.environ[name].split()] for name in ('SKIPS', 'PROBES'))
    buffer = memoryview(mmap.mmap(-1, request))

    for state in iter(lambda: os.read(turn, 4096).decode().split(), []):
        run = state.pop()
        index, at, strikes, lines, through, shown, run_from, run_to = map(int, state)
        first, last = ranges[index]
        start = max(first, at - 1 - (at - 1) % request) if back else at
        end = at if back else min(last, at - at % request + request)
        room, before, result = buffer[: end - start], now(), 'copied'
        if fills:
            room[:] = filler(start, end)
        else:
            result = read_source(source, probes, start, room)
        clock = now()

        at = start if back else end
        if result == 'copied' and clock - before <= 1000 * setting('SLOW_MS'):
            strikes = 0
        elif skips:
            at += (-1 if back else 1) * skips[min(strikes, len(skips) - 1)]
            strikes += 1
        elif result != 'copied' and setting('LEAVE'):
            at = first if back else last
        while index < len(ranges) and (at <= ranges[index][0] if back else at >= ranges[index][1]):
            index += 1
        if index < len(ranges):
            at = min(at, ranges[index][1]) if back else max(at, ranges[index][0])

        if run != result or (run_from != end if back else run_to != start):
            if lines:
                tell_app(run, run_from, run_to)
            run, run_from, run_to, lines = result, start, end, lines + 1
        run_from, run_to = min(run_from, start), max(run_to, end)
        if result == 'copied' and not fills:
            if start % setting('STRIDE') == 0:
                tell_app('spot', start, len(room[:65536]), sum_of(room[:65536]))
            through += len(room)
        if clock - shown > 1e6:
            os.write(1, b'\rthrough %d of %d;' % (through, setting('TOTAL')))
            shown = clock
        if index == len(ranges) or result == 'dropped' or lines > 2000 or clock - began > 1e6 * setting('SECONDS_LEFT'):
            tell_app(run, run_from, run_to)
            tell_app('reached', max(at, 0), strikes)
            next_turn.close()
        else:
            state = index, at, strikes, lines, through, shown, run_from, run_to, run
            unless_gone(next_turn.write, ' '.join(map(str, state)).encode())

        if result != 'copied':
            continue
        device = target(start, len(room))
        try:
            while room:
                os.lseek(device, end - len(room), os.SEEK_SET)
                room = room[os.writev(device, [room]) :]
        except OSError as error:
            tell_app('unwritten', start, error.errno, error.strerror)
            return False
    return True


# Walks the ranges on standard input, as rescue.sh describes. Fails unless every write was made.
def rescue(source_path, target_path):
    ranges = [tuple(map(int, word.split(':'))) for word in sys.stdin.read().split()]
    (to_first, from_second), (to_second, from_first) = os.pipe(), os.pipe()
    os.write(from_second, b'0 %d %d 0 0 0 0 0 none' % (ranges[0][setting('BACKWARD')], setting('STRIKES')))
    began, child = now(), os.fork()
    for end in (to_second, from_second) if child else (to_first, from_first):
        os.close(end)
    turn, next_turn = (to_first, from_first) if child else (to_second, from_second)
    with open(next_turn, 'wb', 0) as pipe:
        try:
            wrote = take_turns(source_path, target_path, ranges, began, turn, pipe)
        except Exception as error:
            wrote = print('python3: %s' % error)
    sys.exit(0 if wrote and (not child or os.waitpid(child, 0)[1] == 0) else 1)
