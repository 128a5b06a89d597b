using System.Text;

namespace IoCluster.Cluster.Locking;

/// <summary>This process's file <c>.owner-7</c> in a folder. Its date is the process's last sign of life.</summary>
/// <param name="path">The file.</param>
/// <param name="text">What it says, which no other process would write.</param>
internal sealed class OwnerFile(string path, string text)
{
    private const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;

    private readonly byte[] _text = Encoding.UTF8.GetBytes(text);

    /// <summary>Creates the file. Returns false if another process came first.</summary>
    /// <param name="isTermTaken">Is asked after a failure, since a yet later owner may have removed the file.</param>
    public bool TryCreate(Func<bool> isTermTaken)
    {
        FileStream file;
        try
        {
            file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, Sharing);
        }
        catch (IOException) when (File.Exists(path) || isTermTaken())
        {
            return false;
        }

        using (file)
        {
            file.Write(_text);
        }

        return true;
    }

    /// <summary>Whether the file at that path is still the one that this process wrote.</summary>
    public bool IsOurs() => UseIfOurs(FileAccess.Read, _ => { });

    /// <summary>Gives the file a new date, unless it has become another's.</summary>
    public void WriteAgain() => UseIfOurs(FileAccess.ReadWrite, file => file.Write(_text));

    private bool UseIfOurs(FileAccess access, Action<FileStream> use)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, access, Sharing, bufferSize: 0);
            byte[] found = new byte[_text.Length];
            file.ReadExactly(found);
            if (!found.AsSpan().SequenceEqual(_text))
            {
                return false;
            }

            file.Position = 0;
            use(file);
            return true;
        }
        catch (IOException error) when (error is EndOfStreamException or FileNotFoundException || !File.Exists(path))
        {
            return false;
        }
    }
}
