"""What is known of Go's standard library without a toolchain.

`STUBS` declares the parts that other APIs are commonly built from. An interface is listed there whole or not at all,
and any other type is taken to have more members unless it has methods there. `standard_types.txt` has every type, but
only the names of its members.
"""

from functools import cache
from pathlib import Path

from msgspec import Struct

_SIGNED = "~int | ~int8 | ~int16 | ~int32 | ~int64"
_UNSIGNED = "~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr"

STUBS = {
    "cmp": f"type Ordered interface {{ {_SIGNED} | {_UNSIGNED} | ~float32 | ~float64 | ~string }}",
    "container/heap": 'import "sort"; type Interface interface { sort.Interface; Push(x any); Pop() any }',
    "context": """import "time"
        type Context interface { Deadline() (time.Time, bool); Done() <-chan struct{}; Err() error; Value(key any) any }
        type CancelFunc func()
        func Background() Context
        var Canceled, DeadlineExceeded error""",
    "crypto": """import "io"
        type Hash uint
        type PublicKey any
        type SignerOpts interface { HashFunc() Hash }
        type Signer interface { Public() PublicKey; Sign(io.Reader, []byte, SignerOpts) ([]byte, error) }""",
    "database/sql": """type Scanner interface { Scan(src any) error }
        type Result interface { LastInsertId() (int64, error); RowsAffected() (int64, error) }
        var ErrNoRows, ErrTxDone error""",
    "database/sql/driver": "type Value any; type Valuer interface { Value() (Value, error) }",
    "encoding": """type BinaryMarshaler interface { MarshalBinary() ([]byte, error) }
        type BinaryUnmarshaler interface { UnmarshalBinary(data []byte) error }
        type TextMarshaler interface { MarshalText() ([]byte, error) }
        type TextUnmarshaler interface { UnmarshalText(text []byte) error }""",
    "encoding/json": """type Marshaler interface { MarshalJSON() ([]byte, error) }
        type Unmarshaler interface { UnmarshalJSON([]byte) error }
        type Number string
        type RawMessage []byte""",
    "errors": "func New(text string) error; func Join(errs ...error) error; var ErrUnsupported error",
    "flag": "type Value interface { String() string; Set(string) error }; type Getter interface { Value; Get() any }",
    "fmt": """type Stringer interface { String() string }
        type GoStringer interface { GoString() string }
        type Formatter interface { Format(f State, verb rune) }
        func Errorf(format string, a ...any) error
        func Sprintf(format string, a ...any) string""",
    "hash": """import "io"
        type Hash interface { io.Writer; Sum(b []byte) []byte; Reset(); Size() int; BlockSize() int }
        type Hash32 interface { Hash; Sum32() uint32 }
        type Hash64 interface { Hash; Sum64() uint64 }""",
    "io": """type Reader interface { Read(p []byte) (int, error) }
        type Writer interface { Write(p []byte) (int, error) }
        type Closer interface { Close() error }
        type Seeker interface { Seek(offset int64, whence int) (int64, error) }
        type ReaderAt interface { ReadAt(p []byte, off int64) (int, error) }
        type WriterAt interface { WriteAt(p []byte, off int64) (int, error) }
        type ReaderFrom interface { ReadFrom(r Reader) (int64, error) }
        type WriterTo interface { WriteTo(w Writer) (int64, error) }
        type ByteReader interface { ReadByte() (byte, error) }
        type ByteScanner interface { ByteReader; UnreadByte() error }
        type ByteWriter interface { WriteByte(c byte) error }
        type RuneReader interface { ReadRune() (rune, int, error) }
        type RuneScanner interface { RuneReader; UnreadRune() error }
        type StringWriter interface { WriteString(s string) (int, error) }
        type ReadWriter interface { Reader; Writer }
        type ReadCloser interface { Reader; Closer }
        type WriteCloser interface { Writer; Closer }
        type ReadSeeker interface { Reader; Seeker }
        type WriteSeeker interface { Writer; Seeker }
        type ReadWriteCloser interface { Reader; Writer; Closer }
        type ReadSeekCloser interface { Reader; Seeker; Closer }
        type ReadWriteSeeker interface { Reader; Writer; Seeker }
        var EOF, ErrUnexpectedEOF, ErrClosedPipe error
        var Discard Writer""",
    "io/fs": """import "time"
        type FS interface { Open(name string) (File, error) }
        type File interface { Stat() (FileInfo, error); Read([]byte) (int, error); Close() error }
        type FileInfo interface {
            Name() string; Size() int64; Mode() FileMode; ModTime() time.Time; IsDir() bool; Sys() any
        }
        type DirEntry interface { Name() string; IsDir() bool; Type() FileMode; Info() (FileInfo, error) }
        type FileMode uint32
        var ErrClosed, ErrExist, ErrNotExist, ErrPermission error""",
    "iter": "type Seq[V any] func(yield func(V) bool); type Seq2[K, V any] func(yield func(K, V) bool)",
    "log/slog": """import "context"
        type Level int
        type Leveler interface { Level() Level }
        type LogValuer interface { LogValue() Value }
        type Handler interface {
            Enabled(context.Context, Level) bool; Handle(context.Context, Record) error
            WithAttrs(attrs []Attr) Handler; WithGroup(name string) Handler
        }""",
    "math": """const MaxInt8, MaxInt16, MaxInt32, MaxInt64 = 1<<7 - 1, 1<<15 - 1, 1<<31 - 1, 1<<63 - 1
        const MaxUint8, MaxUint16, MaxUint32, MaxUint64 = 1<<8 - 1, 1<<16 - 1, 1<<32 - 1, 1<<64 - 1""",
    "net": """import "time"
        type Addr interface { Network() string; String() string }
        type Conn interface {
            Read(b []byte) (int, error); Write(b []byte) (int, error); Close() error
            LocalAddr() Addr; RemoteAddr() Addr
            SetDeadline(t time.Time) error; SetReadDeadline(t time.Time) error; SetWriteDeadline(t time.Time) error
        }
        type Error interface { error; Timeout() bool; Temporary() bool }
        type Listener interface { Accept() (Conn, error); Close() error; Addr() Addr }
        type IP []byte""",
    "net/http": """import ("bufio"; "net")
        type Handler interface { ServeHTTP(ResponseWriter, *Request) }
        type ResponseWriter interface { Header() Header; Write([]byte) (int, error); WriteHeader(statusCode int) }
        type RoundTripper interface { RoundTrip(*Request) (*Response, error) }
        type Flusher interface { Flush() }
        type Hijacker interface { Hijack() (net.Conn, *bufio.ReadWriter, error) }
        type CloseNotifier interface { CloseNotify() <-chan bool }
        type Pusher interface { Push(target string, opts *PushOptions) error }
        type FileSystem interface { Open(name string) (File, error) }
        type HandlerFunc func(ResponseWriter, *Request)
        type Header map[string][]string
        var DefaultClient *Client""",
    "net/url": "type Values map[string][]string",
    "os": """import "io/fs"
        type DirEntry = fs.DirEntry
        type FileInfo = fs.FileInfo
        type FileMode = fs.FileMode
        type PathError = fs.PathError
        type Signal interface { String() string; Signal() }
        var ErrClosed, ErrExist, ErrNotExist, ErrPermission error
        var Stdin, Stdout, Stderr *File""",
    "regexp": "func MustCompile(str string) *Regexp",
    "sort": "type Interface interface { Len() int; Less(i, j int) bool; Swap(i, j int) }",
    "sync": """type Locker interface { Lock(); Unlock() }
        type Mutex struct { state int32 }
        func (*Mutex) Lock(); func (*Mutex) TryLock() bool; func (*Mutex) Unlock()
        type RWMutex struct { state int32 }
        func (*RWMutex) Lock(); func (*RWMutex) TryLock() bool; func (*RWMutex) Unlock()
        func (*RWMutex) RLock(); func (*RWMutex) TryRLock() bool; func (*RWMutex) RUnlock()
        func (*RWMutex) RLocker() Locker""",
    "time": """type Duration int64
        const Nanosecond Duration = 1
        const Microsecond, Millisecond, Second = 1e3 * Nanosecond, 1e6 * Nanosecond, 1e9 * Nanosecond
        const Minute, Hour = 60 * Second, 3600 * Second
        func Now() Time""",
    # These two are published apart, but only repeat the standard library or the language.
    "golang.org/x/net/context": """import "context"
        type Context = context.Context
        type CancelFunc = context.CancelFunc""",
    "golang.org/x/exp/constraints": f"""import "cmp"
        type Signed interface {{ {_SIGNED} }}
        type Unsigned interface {{ {_UNSIGNED} }}
        type Integer interface {{ Signed | Unsigned }}
        type Float interface {{ ~float32 | ~float64 }}
        type Complex interface {{ ~complex64 | ~complex128 }}
        type Ordered = cmp.Ordered""",
}


class StandardType(Struct, frozen=True):
    """What is known of any standard type, short of its members' signatures."""

    key: str
    """For an alias, that of its target."""
    form: str
    """Of its underlying type: `struct`, `interface`, `slice` and so on, or the name of a predeclared type."""
    is_comparable: bool
    members: frozenset[str]


def is_standard(import_path: str) -> bool:
    return "." not in import_path.partition("/")[0]


def standard_type(key: str) -> StandardType | None:
    """The type `import/path.Name`. None for a dependency's, and for one that is newer than the table."""
    row = _rows().get(key) if is_standard(key.rpartition(".")[0]) else None
    if row is None:
        return None
    form, second, *members = row.split()
    if form == "=":
        return standard_type(second)
    return StandardType(key, form, is_comparable=second == "==", members=frozenset(members))


@cache
def _rows() -> dict[str, str]:
    lines = Path(__file__).with_name("standard_types.txt").read_text(encoding="utf-8").splitlines()
    return dict(line.split(" ", 1) for line in lines if not line.startswith("#"))
