using System.Text;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// Opens text files as editors and spreadsheets save them: UTF-8, UTF-16 or a Windows code page, with or without a BOM.
/// </summary>
internal static class TextFile
{
    /// <summary>The whole text. One that is too long is refused without being read to its end.</summary>
    public static string ReadAll(string path, int maxLength, string limit)
    {
        using StreamReader reader = Open(path);
        char[] text = new char[maxLength + 1];
        int length = reader.ReadBlock(text);
        return length <= maxLength ? new string(text, 0, length) : throw new InputException($"{path} is too large: {limit}");
    }

    /// <summary>The lines, with any kind of line end. One that is too long is refused before it is read whole.</summary>
    public static IEnumerable<string> Lines(string path, int maxLength)
    {
        using StreamReader reader = Open(path);
        char[] buffer = new char[2 * (maxLength + 1)];
        Memory<char> unread = Memory<char>.Empty;
        for (long number = 1; ; number++)
        {
            // The longest line is then in sight with its end, which may be two characters.
            if (unread.Length < maxLength + 2 && !reader.EndOfStream)
            {
                unread.CopyTo(buffer);
                unread = buffer.AsMemory(0, unread.Length + reader.ReadBlock(buffer.AsSpan(unread.Length)));
            }

            int end = unread.Span.IndexOfAny('\r', '\n');
            bool isLast = end < 0;
            int length = isLast ? unread.Length : end;
            if (length > maxLength)
            {
                throw new InputException($"{path}, line {number}: it is too long for a line of text");
            }

            yield return new string(unread.Span[..length]);
            if (isLast)
            {
                yield break;
            }

            unread = unread[(end + (unread.Span[end..].StartsWith("\r\n") ? 2 : 1))..];
        }
    }

    private static StreamReader Open(string path)
    {
        try
        {
            var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            Encoding encoding = stream.CanSeek ? Guess(stream) : Encoding.UTF8;
            return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                Directory.Exists(path) ? $"{path} is a folder, not a file"
                : !File.Exists(path) ? $"there is no file {path}"
                : $"{path} cannot be read: {error.Message}");
        }
    }

    /// <summary>UTF-16 with no BOM shows in its zero bytes. Other bytes that are not UTF-8 are taken for Latin-1.</summary>
    private static Encoding Guess(FileStream stream)
    {
        byte[] buffer = new byte[4096];
        ReadOnlySpan<byte> start = buffer.AsSpan(0, stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
        stream.Position = 0;
        return start switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when System.Text.Unicode.Utf8.IsValid(start[..(start.LastIndexOf((byte)'\n') + 1)]) => Encoding.UTF8,
            _ => Encoding.Latin1,
        };
    }
}
