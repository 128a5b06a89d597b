using System.Runtime.InteropServices;
using IoCluster.Cluster.Locking;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace IoCluster.Cluster.Sqlite;

/// <summary>What SQLite's C interface offers and Microsoft.Data.Sqlite does not.</summary>
internal static class SqliteNative
{
    private const string Library = "e_sqlite3";

    /// <summary><c>SQLITE_FCNTL_HAS_MOVED</c> in sqlite3.h.</summary>
    private const int HasMovedRequest = 20;

    /// <summary><c>SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE</c> in sqlite3.h.</summary>
    private const int NoCheckpointOnCloseSetting = 1006;

    /// <summary>SQLite calls it for as long as the process lives, so it must not be collected.</summary>
    private static readonly FullPathname KeepPath = CopyPath;

    private static readonly Lazy<string> Literal = new(RegisterLiteral);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate int FullPathname(nint vfs, nint path, int room, nint result);

    /// <summary>
    /// The name of a file system layer (a VFS) that is SQLite's usual one, except that it takes a full path as it is.
    /// The usual one cuts out "..", and with it the gate of a <see cref="FolderClaim"/>.
    /// </summary>
    public static string LiteralPaths => OperatingSystem.IsWindows() ? "win32" : Literal.Value;

    /// <summary>The name of the layer that takes no file locks.</summary>
    public static string NoLocks => OperatingSystem.IsWindows() ? "win32-none" : "unix-none";

    /// <summary>
    /// Whether the path that a connection was opened by no longer leads to its file. Windows allows no such thing.
    /// </summary>
    public static bool HasMoved(SqliteConnection connection)
    {
        int moved = 0;
        nint database = connection.Handle?.DangerousGetHandle() ?? throw new InvalidOperationException("It is closed.");
        return FileControl(database, name: 0, HasMovedRequest, ref moved) == raw.SQLITE_OK && moved != 0;
    }

    /// <summary>
    /// Keeps a connection from moving the write-ahead log into the file and deleting it, as the last to close does.
    /// </summary>
    public static void LeaveLogAlone(SqliteConnection connection) =>
        _ = raw.sqlite3_db_config(connection.Handle, NoCheckpointOnCloseSetting, 1, out int _);

    /// <summary>Runs a statement without waiting for other connections, and ignores its failure.</summary>
    public static void Attempt(SqliteConnection connection, string statement) =>
        _ = raw.sqlite3_exec(connection.Handle, statement);

    private static string RegisterLiteral()
    {
        const string Name = "iocluster-literal";
        Vfs layer = Marshal.PtrToStructure<Vfs>(FindVfs(name: 0));
        layer.Name = Marshal.StringToCoTaskMemUTF8(Name);
        layer.FullPathname = Marshal.GetFunctionPointerForDelegate(KeepPath);
        nint copy = Marshal.AllocHGlobal(Marshal.SizeOf<Vfs>());
        Marshal.StructureToPtr(layer, copy, fDeleteOld: false);
        if (RegisterVfs(copy, makeDefault: 0) != raw.SQLITE_OK)
        {
            throw new InvalidOperationException("SQLite refused a file system layer.");
        }

        return Name;
    }

    private static int CopyPath(nint vfs, nint path, int room, nint result)
    {
        for (int i = 0; i < room; i++)
        {
            byte next = Marshal.ReadByte(path, i);
            Marshal.WriteByte(result, i, next);
            if (next == 0)
            {
                return raw.SQLITE_OK;
            }
        }

        return raw.SQLITE_CANTOPEN;
    }

    [DllImport(Library, EntryPoint = "sqlite3_file_control")]
    private static extern int FileControl(nint database, nint name, int request, ref int answer);

    [DllImport(Library, EntryPoint = "sqlite3_vfs_find")]
    private static extern nint FindVfs(nint name);

    [DllImport(Library, EntryPoint = "sqlite3_vfs_register")]
    private static extern int RegisterVfs(nint vfs, int makeDefault);

    /// <summary>Version 3 of <c>sqlite3_vfs</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct Vfs
    {
        public int Version;
        public int FileSize;
        public int LongestPath;
        public nint Next;
        public nint Name;
        public nint Data;
        public nint Open;
        public nint Delete;
        public nint Access;
        public nint FullPathname;

        [MarshalAs(UnmanagedType.ByValArray, SizeConst = 12)]
        public nint[] OtherFunctions;
    }
}
