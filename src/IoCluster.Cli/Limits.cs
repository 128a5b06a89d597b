using System.Runtime.InteropServices;

namespace IoCluster.Cli;

/// <summary>
/// The limits that a shell, a scheduler or a container sets on this process. The runtime can crash when it meets one,
/// so a limit that is plainly too low is refused at the start. That check uses as little of .NET as it can, since each
/// library takes open files and address space.
/// </summary>
internal static class Limits
{
    private const ulong Mebibyte = 1 << 20;
    private const ulong Unlimited = ulong.MaxValue;

    /// <summary>The runtime keeps two files open for each library, about 210 in all.</summary>
    private const ulong LeastOpenFiles = 256;

    /// <summary>The runtime sets two thirds of the address space aside for its heap.</summary>
    private const ulong LeastAddressSpace = 2560 * Mebibyte;

    /// <summary>The runtime holds its compiled code in a file of its own.</summary>
    private const ulong LeastFileSize = 64 * Mebibyte;

    private const ulong LeastHeap = 64 * Mebibyte;

    /// <summary>The error number EMFILE, which .NET passes on as an exception's HResult.</summary>
    private const int TooManyOpenFiles = 24;

    /// <summary>Linux's numbers for the limits.</summary>
    private enum Resource
    {
        FileSize = 1,
        DataSize = 2,
        OpenFiles = 7,
        AddressSpace = 9,
    }

    /// <summary>The bytes that <c>ulimit -v</c> allows, or the largest number if there is no limit.</summary>
    public static ulong AddressSpace => Read(Resource.AddressSpace);

    /// <summary>The same for <c>ulimit -d</c>.</summary>
    public static ulong DataSize => Read(Resource.DataSize);

    private static ulong OpenFiles => Read(Resource.OpenFiles);

    private static ulong FileSize => Read(Resource.FileSize);

    private static ulong Heap => (ulong)GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>False if a limit is too low, in which case the user has been told.</summary>
    public static bool Admit()
    {
        if (FindShortage() is not { } shortage)
        {
            SpareAddressSpace();
            return true;
        }

        SayLastWords($"error: {shortage}\n");
        return false;
    }

    /// <summary>
    /// Makes a write past the limit on file size fail like any other. By default it kills the process.
    /// </summary>
    public static PosixSignalRegistration? SurviveLargeFiles()
    {
        const PosixSignal FileTooLarge = (PosixSignal)25;
        return OperatingSystem.IsLinux()
            ? PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true)
            : null;
    }

    /// <summary>The limit that this error may have come from, if there is one.</summary>
    public static string? Behind(Exception error)
    {
        Exception cause = error.GetBaseException();
        if (cause is OutOfMemoryException)
        {
            string addresses = AddressSpace == Unlimited ? "" : $", and {AddressSpaceLimit()}";
            return $"memory has run out: {HeapLimit()}{addresses}";
        }

        if (cause is IOException { HResult: TooManyOpenFiles })
        {
            return OpenFilesLimit();
        }

        // A database tells only that a write has failed, and not why.
        return FileSize == Unlimited ? null : FileSizeLimit();
    }

    private static string? FindShortage()
    {
        if (OpenFiles < LeastOpenFiles)
        {
            return $"{OpenFilesLimit()}. Raise it to {LeastOpenFiles} or more";
        }

        if (AddressSpace < LeastAddressSpace)
        {
            return $"{AddressSpaceLimit()}. Raise it to {InMebibytes(LeastAddressSpace)} or more";
        }

        if (FileSize < LeastFileSize)
        {
            return $"{FileSizeLimit()}. Raise it to {InMebibytes(LeastFileSize)} or more";
        }

        return Heap < LeastHeap ? $"{HeapLimit()}. Raise it to {InMebibytes(LeastHeap)} or more" : null;
    }

    private static string OpenFilesLimit() => $"the limit on open files (ulimit -n) is {OpenFiles}";

    private static string AddressSpaceLimit() =>
        $"the limit on address space (ulimit -v) is {InMebibytes(AddressSpace)}";

    private static string FileSizeLimit() => $"the limit on file size (ulimit -f) is {InMebibytes(FileSize)}";

    private static string HeapLimit() =>
        "the limit on the heap (the machine's or container's memory, or DOTNET_GCHeapHardLimit) " +
        $"is {InMebibytes(Heap)}";

    private static string InMebibytes(ulong bytes) => $"{bytes / Mebibyte} MiB";

    private static ulong Read(Resource resource) =>
        OperatingSystem.IsLinux() && GetLimit(resource, out Limit limit) == 0 ? limit.Soft : Unlimited;

    /// <summary>The C library reserves 64 MiB for each thread. Under a limit, this makes them share one.</summary>
    private static void SpareAddressSpace()
    {
        const int MostArenas = -8;
        bool isLimited = AddressSpace != Unlimited;
        if (isLimited && !RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal))
        {
            _ = SetAllocatorOption(MostArenas, 1);
        }
    }

    /// <summary>The console needs files and threads of its own, which may be just what is lacking.</summary>
    private static void SayLastWords(string text)
    {
        const int StandardError = 2;
        if (OperatingSystem.IsLinux())
        {
            _ = Write(StandardError, Marshal.StringToCoTaskMemUTF8(text), text.Length);
        }
        else
        {
            SayOnConsole(text);
        }
    }

    /// <summary>This is a method of its own, so that Linux never loads the console's library for it.</summary>
    private static void SayOnConsole(string text) => Console.Error.Write(text);

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(Resource resource, out Limit limit);

    [DllImport("libc", EntryPoint = "mallopt")]
    private static extern int SetAllocatorOption(int option, int value);

    [DllImport("libc", EntryPoint = "write")]
    private static extern nint Write(int descriptor, nint bytes, nint count);

    private readonly record struct Limit(ulong Soft, ulong Hard);
}
