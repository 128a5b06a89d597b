namespace IoCluster.Sweeps.Input;

/// <summary>Makes a path that was typed lead where it would lead in the shell.</summary>
internal static class UserPath
{
    /// <summary>Linux follows no more than this.</summary>
    private const int MostLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>The path for .NET to open. A relative one starts from <paramref name="folder"/>.</summary>
    public static string From(string typed, string folder)
    {
        string path = Path.Combine(folder, WithHome(typed, folder));

        // Windows itself cuts ".." out as text, whatever the links.
        return OperatingSystem.IsWindows() ? path : WithParentsFollowed(path);
    }

    /// <summary>The full path with no link and no ".." left in it. It need not exist.</summary>
    public static string Real(string path)
    {
        int links = 0;
        string full = OperatingSystem.IsWindows() ? Path.GetFullPath(path) : path;
        string start = Path.IsPathRooted(full) ? "" : Environment.CurrentDirectory;
        return Walk(start, full, ref links);
    }

    /// <summary>Expands ~, which the shell does not do in <c>--out=~/a</c> or in a sweep file.</summary>
    private static string WithHome(string typed, string folder)
    {
        string first = typed.Split(Separators)[0];
        if (first == "~")
        {
            string home = Environment.GetFolderPath(
                Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
            if (home.Length == 0)
            {
                throw new InputException("~ stands for the home folder, but HOME is not set. Write the full path");
            }

            return Path.Join(home, typed[1..].TrimStart(Separators));
        }

        bool isAnotherHome = first.StartsWith('~') && first != typed && !Path.Exists(Path.Combine(folder, first));
        if (isAnotherHome)
        {
            throw new InputException($"write out the home folder that {first} stands for, or ./{first} for that name");
        }

        return typed;
    }

    /// <summary>
    /// .NET cuts "link/.." out as text, while the system goes to the parent of what the link leads to. Where the two
    /// agree, the path keeps the spelling that its user knows.
    /// </summary>
    private static string WithParentsFollowed(string path)
    {
        string[] names = path.Split('/');
        int lastParent = Array.LastIndexOf(names, "..");
        if (lastParent < 0)
        {
            return path;
        }

        for (int i = 1; i <= lastParent; i++)
        {
            string before = string.Join('/', names[..i]);
            if (names[i] == ".." && !Directory.Exists(Real(before + "/")))
            {
                throw new InputException($"there is no folder {before}, so {path} leads nowhere");
            }
        }

        string head = string.Join('/', names[..(lastParent + 1)]);
        string tail = string.Join('/', names[(lastParent + 1)..]);
        string real = Real(head);
        return real == Path.GetFullPath(head) ? path : Path.Join(real, tail);
    }

    private static string Walk(string start, string path, ref int links)
    {
        string root = Path.GetPathRoot(path) ?? "";
        string place = root.Length > 0 ? root : start;
        foreach (string name in path[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries))
        {
            // The place has no link in it, so here ".." can be cut out as text.
            string next = Path.GetFullPath(name, place);
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                place = next;
                continue;
            }

            links++;
            if (links > MostLinks)
            {
                throw new InputException($"{next} is a link that leads back to itself");
            }

            place = Walk(place, target, ref links);
        }

        return place;
    }
}
