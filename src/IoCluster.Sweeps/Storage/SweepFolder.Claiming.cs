using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Storage;

// How a folder becomes a sweep's, without harm to the files that someone else has put there.
internal sealed partial class SweepFolder
{
    /// <summary>A journal beside its sweep file shows whose folder it is, even if the marker was not copied.</summary>
    private bool IsOurs => File.Exists(MarkerFile) || (File.Exists(RequestFile) && File.Exists(JournalFile));

    /// <summary>Refuses to begin a sweep here whose own pictures would replace someone else's files.</summary>
    public void CheckRoomForPictures(Sweep sweep)
    {
        IEnumerable<string> files = sweep.Setup.CreateSolver().Pictures.Select(FileOf);
        if (!HoldsSweep && files.FirstOrDefault(File.Exists) is { } foreign)
        {
            throw WouldOverwrite(foreign);
        }
    }

    /// <summary>Refuses a folder in which a sweep would overwrite someone else's file.</summary>
    /// <param name="journalIsOurs">
    /// Asked if there is a journal.db, and nothing else shows that a sweep wrote it.
    /// </param>
    public void CheckClaim(Func<bool>? journalIsOurs = null)
    {
        if (File.Exists(Path))
        {
            throw new InputException($"{Path} is a file, not a folder. Choose another --out");
        }

        // The marker is looked for last: a second sweep that is starting here writes it before any other file.
        string? inTheWay = FindFileInTheWay();
        if (inTheWay is null || IsOurs)
        {
            return;
        }

        bool hasOurJournal = File.Exists(JournalFile) && journalIsOurs?.Invoke() == true;
        if (!hasOurJournal)
        {
            throw WouldOverwrite(inTheWay);
        }
    }

    /// <summary>Makes the folder a sweep's, if <see cref="CheckClaim"/> lets it.</summary>
    /// <param name="journalKind">The kind of its journal.</param>
    /// <param name="name">The sweep's name in a shared database.</param>
    /// <param name="journalIsOurs">As for that check.</param>
    public void Claim(string journalKind, string? name = null, Func<bool>? journalIsOurs = null)
    {
        CheckClaim(journalIsOurs);
        string? kind = ReadJournalKind();
        if (kind is null)
        {
            Directory.CreateDirectory(Path);
            new FolderMarker(FormatVersion, journalKind, name ?? LastName).Write(MarkerFile);
        }
        else if (kind != journalKind)
        {
            throw new InputException(
                $"the journal of {Path} is in {kind}, not {journalKind}. " +
                "Run it as it was started, or choose another --out");
        }

        if (name is not null && ReadName() != name)
        {
            throw new InputException(
                $"{Path} is in use by another sweep, which is just starting. Choose another --out");
        }
    }

    /// <summary>Takes back the <see cref="Claim"/> that made this folder, if nothing was put in it since.</summary>
    public void Abandon()
    {
        if (Directory.GetFileSystemEntries(Path).All(entry => entry == MarkerFile || entry == LockFile))
        {
            Directory.Delete(Path, recursive: true);
        }
    }

    private static InputException WouldOverwrite(string foreign) =>
        new($"{foreign} was not written by a sweep, and would be overwritten. Move it, or choose another --out");

    /// <summary>Any file here that has a name which a sweep uses.</summary>
    private string? FindFileInTheWay()
    {
        string[] curves = Directory.Exists(Path) ? Directory.GetFiles(Path, CurvesName("*")) : [];
        string[] written = [MarkerFile, RequestFile, RoundFile, JournalFile, StatusFile, .. ShownFiles, .. curves];
        return written.FirstOrDefault(System.IO.Path.Exists);
    }
}
