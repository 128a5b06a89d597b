using System.ComponentModel;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace IoCluster.Cli;

/// <summary>
/// Loads the native libraries that the single executable for Linux carries as resources. They go into files that exist
/// only in memory, so the program needs no folder that it may write to and run from. Other builds carry none.
/// </summary>
internal static class EmbeddedLibraries
{
    private const int CloseOnExec = 1;

    /// <summary>The runtime asks once for each function, and must get the same copy of the library each time.</summary>
    private static readonly Dictionary<string, nint> Loaded = [];

    public static void Offer() => AssemblyLoadContext.Default.ResolvingUnmanagedDll += Resolve;

    private static nint Resolve(Assembly caller, string name)
    {
        string file = name.StartsWith("lib", StringComparison.Ordinal) ? $"{name}.so" : $"lib{name}.so";
        lock (Loaded)
        {
            if (!Loaded.TryGetValue(file, out nint library))
            {
                library = Load(file);
                Loaded[file] = library;
            }

            return library;
        }
    }

    /// <summary>Returns zero for a library that is not carried here.</summary>
    private static nint Load(string file)
    {
        using Stream? content = typeof(EmbeddedLibraries).Assembly.GetManifestResourceStream(file);
        if (content is null)
        {
            return 0;
        }

        int descriptor = CreateMemoryFile(Encoding.UTF8.GetBytes(file + '\0'), CloseOnExec);
        if (descriptor < 0)
        {
            throw new IOException($"{file} cannot be loaded into memory: {new Win32Exception().Message}");
        }

        // The file stays open. Otherwise the next would get its number, and be taken for the same library.
        using var handle = new SafeFileHandle(descriptor, ownsHandle: false);
        using (var copy = new FileStream(handle, FileAccess.Write))
        {
            content.CopyTo(copy);
        }

        return NativeLibrary.Load($"/proc/self/fd/{descriptor}");
    }

    [DllImport("libc", EntryPoint = "memfd_create", SetLastError = true)]
    private static extern int CreateMemoryFile(byte[] name, int flags);
}
