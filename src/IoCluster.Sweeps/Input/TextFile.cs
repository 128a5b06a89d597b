using System.Text;

namespace IoCluster.Sweeps.Input;

/// <summary>Opens text files as editors and spreadsheets save them: UTF-8, UTF-16 or a Windows code page, with or without a BOM.</summary>
internal static class TextFile
{
    public static StreamReader Open(string path)
    {
        try
        {
            var stream = new BufferedStream(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
            return new StreamReader(stream, stream.CanSeek ? Guess(stream) : Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                Directory.Exists(path) ? $"{path} is a folder, not a file"
                : !File.Exists(path) ? $"there is no file {path}"
                : $"{path} cannot be read: {error.Message}");
        }
    }

    /// <summary>The whole text, refused without being read to the end if it is longer than <paramref name="maxLength"/>.</summary>
    public static string ReadAll(string path, int maxLength, string limit)
    {
        using StreamReader reader = Open(path);
        char[] text = new char[maxLength + 1];
        int length = reader.ReadBlock(text);
        return length <= maxLength ? new string(text, 0, length) : throw new InputException($"{path} is too large: {limit}");
    }

    /// <summary>UTF-16 with no BOM shows in its zero bytes. Other bytes that are not UTF-8 are taken for Latin-1.</summary>
    private static Encoding Guess(Stream stream)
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
