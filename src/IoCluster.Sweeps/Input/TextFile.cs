namespace IoCluster.Sweeps.Input;

/// <summary>
/// Reads text within limits. It is UTF-8, unless a byte-order mark says otherwise. A byte that is no text becomes
/// <see cref="Unreadable"/>, which does no harm in a title or a comment.
/// </summary>
internal static class TextFile
{
    public const char Unreadable = '\uFFFD';

    public const string EncodingHint = "Save the file as UTF-8 text";

    /// <summary>The whole text. One that is too long is refused without being read to its end.</summary>
    public static string ReadAll(string path, int maxLength, string limit)
    {
        using var reader = new StreamReader(Open(path));
        char[] text = new char[maxLength + 1];
        int length = reader.ReadBlock(text);
        if (length > maxLength)
        {
            throw new InputException($"{path} is too large: {limit}");
        }

        return new string(text, 0, length);
    }

    /// <summary>The lines, with any kind of line end. One that is too long is refused before it is all read.</summary>
    public static IEnumerable<string> Lines(Stream stream, string name, int maxLength)
    {
        using var reader = new StreamReader(stream, bufferSize: 1 << 14, leaveOpen: true);
        char[] buffer = new char[2 * (maxLength + 1)];
        Memory<char> unread = Memory<char>.Empty;
        for (long number = 1; ; number++)
        {
            // The buffer is refilled whenever it may not hold a longest line with an end of two characters.
            if (unread.Length < maxLength + 2 && !reader.EndOfStream)
            {
                unread.CopyTo(buffer);
                int added = reader.ReadBlock(buffer.AsSpan(unread.Length));
                unread = buffer.AsMemory(0, unread.Length + added);
            }

            int end = unread.Span.IndexOfAny('\r', '\n');
            bool isLast = end < 0;
            int length = isLast ? unread.Length : end;
            if (length > maxLength)
            {
                throw new InputException($"{name}, line {number}: it is too long for a line of text");
            }

            yield return new string(unread.Span[..length]);
            if (isLast)
            {
                yield break;
            }

            int lengthOfEnd = unread.Span[end..].StartsWith("\r\n") ? 2 : 1;
            unread = unread[(end + lengthOfEnd)..];
        }
    }

    public static FileStream Open(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (Directory.Exists(path))
            {
                throw new InputException($"{path} is a folder, not a file");
            }

            throw new InputException(
                File.Exists(path) ? $"{path} cannot be read: {error.Message}" : $"there is no file {path}");
        }
    }
}
