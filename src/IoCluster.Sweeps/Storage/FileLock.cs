using System.Diagnostics;
using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// A lock that the operating system holds on an open file (flock on Unix, the sharing mode on Windows). It ends with
/// its process, so none is ever left to remove by hand. The file itself means nothing.
/// </summary>
internal static class FileLock
{
    /// <summary>
    /// A refusal is believed only after this long, since <see cref="IsHeld"/> takes the lock for an instant.
    /// </summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.5);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20);

    /// <summary>The lock, or null if another process holds it.</summary>
    public static async Task<FileStream?> TakeAsync(string path, CancellationToken cancellation)
    {
        var waited = Stopwatch.StartNew();
        while (waited.Elapsed < Patience)
        {
            try
            {
                var held = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);

                // .NET carries on in silence where a file system has no locks. Two writers must never be let in.
                if (IsHeld(path))
                {
                    return held;
                }

                await held.DisposeAsync();
                throw new InputException(
                    $"{path} cannot be locked: this file system has no file locks. " +
                    "Choose a folder on a local disk, or keep a sweep's journal in PostgreSQL with --journal");
            }
            catch (IOException error) when (IsConflict(error))
            {
                await Task.Delay(Pause, cancellation);
            }
        }

        return null;
    }

    public static bool IsHeld(string path)
    {
        try
        {
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite).Dispose();
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return IsConflict(error);
        }
    }

    /// <summary>Whether the error says that another process holds the lock.</summary>
    private static bool IsConflict(Exception error)
    {
        const int SharingViolation = unchecked((int)0x80070020);
        const int WouldBlockOnLinux = 11;
        const int WouldBlockOnMacAndBsd = 35;
        int wouldBlock = OperatingSystem.IsLinux() ? WouldBlockOnLinux : WouldBlockOnMacAndBsd;
        return error.HResult == (OperatingSystem.IsWindows() ? SharingViolation : wouldBlock);
    }
}
