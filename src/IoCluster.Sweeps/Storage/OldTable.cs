using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Storage;

/// <summary>A table that is about to be replaced, and may be the last copy of its numbers.</summary>
internal static class OldTable
{
    /// <summary>The lines of a CSV file below its header. A line break within quotes ends no row.</summary>
    public static long CountRows(string file)
    {
        // A pipe or a device has no length, and must not be read.
        if (!MayHaveRows(file, lengthOfEmpty: 0))
        {
            return 0;
        }

        using var stream = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        byte[] buffer = new byte[1 << 16];
        long lines = 0;
        bool inQuotes = false;
        for (int length = stream.Read(buffer); length > 0; length = stream.Read(buffer))
        {
            lines += CountLineEnds(buffer.AsSpan(0, length), ref inQuotes);
        }

        return Math.Max(0, lines - 1);
    }

    /// <summary>Whether a table in any format is longer than one with no rows.</summary>
    public static bool MayHaveRows(string file, long lengthOfEmpty) =>
        new FileInfo(UserPath.Real(file)) is { Exists: true } found && found.Length > lengthOfEmpty;

    /// <summary>Copies it to a free name beside it, such as results-old-1.csv, and returns that name.</summary>
    public static string KeepCopy(string file)
    {
        string ending = Path.GetExtension(file);
        string Numbered(int number) => $"{file[..^ending.Length]}-old-{number}{ending}";
        string copy = Enumerable.Range(1, int.MaxValue - 1).Select(Numbered).First(name => !Path.Exists(name));
        AtomicFile.Copy(file, copy);
        return copy;
    }

    private static int CountLineEnds(ReadOnlySpan<byte> text, ref bool inQuotes)
    {
        int count = 0;
        while (true)
        {
            int next = text.IndexOfAny((byte)'"', (byte)'\n');
            if (next < 0)
            {
                return count;
            }

            if (text[next] == '"')
            {
                inQuotes = !inQuotes;
            }
            else if (!inQuotes)
            {
                count++;
            }

            text = text[(next + 1)..];
        }
    }
}
