using System.Runtime.InteropServices;
using System.Text;

namespace IoCluster.Sweeps.Storage;

/// <summary>The calls of Linux and macOS for which .NET has no equal.</summary>
internal static class Posix
{
    private const int NoSuchFile = 2;
    private const int Interrupted = 4;
    private const int InvalidArgument = 22;

    private static int NotSupported => OperatingSystem.IsLinux() ? 95 : 45;

    /// <summary>
    /// Waits until a file is on the disk, closes it, and returns why that failed, if it did. A file server may report
    /// a full quota only at these two steps, and .NET passes over the errors of both.
    /// </summary>
    public static string? SyncAndClose(FileStream stream)
    {
        stream.Flush();
        int descriptor = (int)stream.SafeFileHandle.DangerousGetHandle();
        int error;
        do
        {
            error = ErrorOf(Sync(descriptor));
        }
        while (error == Interrupted);

        bool hasNoSync = error == InvalidArgument || error == NotSupported;
        if (error != 0 && !hasNoSync)
        {
            return Marshal.GetPInvokeErrorMessage(error);
        }

        if (OperatingSystem.IsMacOS())
        {
            // On macOS, fsync does not empty the drive's own cache, but this call does.
            stream.Flush(flushToDisk: true);
        }

        stream.SafeFileHandle.SetHandleAsInvalid();
        error = ErrorOf(Close(descriptor));
        return error is 0 or Interrupted ? null : Marshal.GetPInvokeErrorMessage(error);
    }

    /// <summary>
    /// Deletes a file if its path leads to one. <see cref="File.Delete"/> would cut each ".." out first.
    /// </summary>
    public static void Delete(string path)
    {
        int error = ErrorOf(Unlink(Encoding.UTF8.GetBytes(path + '\0')));
        if (error is not (0 or NoSuchFile))
        {
            throw new IOException(
                $"{Path.GetFullPath(path)} cannot be deleted: {Marshal.GetPInvokeErrorMessage(error)}");
        }
    }

    private static int ErrorOf(int result) => result == 0 ? 0 : Marshal.GetLastPInvokeError();

    [DllImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static extern int Sync(int descriptor);

    [DllImport("libc", EntryPoint = "close", SetLastError = true)]
    private static extern int Close(int descriptor);

    [DllImport("libc", EntryPoint = "unlink", SetLastError = true)]
    private static extern int Unlink(byte[] path);
}
