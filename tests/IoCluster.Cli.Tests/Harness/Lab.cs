using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using IoCluster.Cluster.Sqlite;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Cli.Tests.Harness;

/// <summary>
/// A scratch folder in which a test runs real processes. They are killed, and the folder removed, when it is disposed.
/// </summary>
internal sealed partial class Lab : IDisposable
{
    private readonly ConcurrentBag<Tool> _started = [];

    /// <summary>The checkout that the tests were built from.</summary>
    public static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    public string Folder { get; } = Directory.CreateTempSubdirectory("iocluster-test-").FullName;

    /// <summary>Where the processes of this lab keep their join file, in place of the real user's.</summary>
    public string UsualJoinFile => Path.Combine(Folder, "config", "iocluster", "join.json");

    /// <summary>Splits a command at spaces, but not within single quotes.</summary>
    public static string[] Words(string command) =>
        [.. Word().Matches(command).Select(match => match.Value.Trim('\''))];

    /// <summary>
    /// The program and arguments for an iocluster command. One that names the sleepy model or sets a fault runs in the
    /// test host; so does one that begins with <c>host</c>.
    /// </summary>
    public static string[] CommandFor(string command, params (string Name, string Value)[] environment)
    {
        string[] words = Words(command);
        bool setsFault = environment.Any(pair => pair.Name.StartsWith("TEST_", StringComparison.Ordinal));
        bool needsHost = words.FirstOrDefault() == "host" || words.Contains("sleepy") || setsFault;
        string program = Path.Combine(AppContext.BaseDirectory, needsHost ? "IoCluster.TestHost.dll" : "iocluster.dll");
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        return [dotnet, program, .. words.SkipWhile(word => word == "host")];
    }

    /// <summary>The same as one line for a POSIX shell.</summary>
    public static string ShellCommandFor(string command) =>
        string.Join(' ', CommandFor(command).Select(word => $"'{word}'"));

    public string In(string path) => Path.Combine(Folder, path);

    /// <summary>Starts <c>iocluster</c> with these arguments.</summary>
    public Tool Start(string command, params (string Name, string Value)[] environment) =>
        Start(CommandFor(command, environment), environment);

    /// <summary>Starts any program.</summary>
    public Tool Start(string[] command, params (string Name, string Value)[] environment)
    {
        var info = new ProcessStartInfo(command[0], command[1..]) { WorkingDirectory = Folder };
        info.Environment.Remove("IOCLUSTER_JOURNAL");
        info.Environment["XDG_CONFIG_HOME"] = In("config");
        foreach ((string name, string value) in environment)
        {
            info.Environment[name] = value;
        }

        var tool = new Tool(info);
        _started.Add(tool);
        return tool;
    }

    /// <summary>Runs a command to its end, which must be exit code 0.</summary>
    public async Task<Tool> RunAsync(string command, params (string Name, string Value)[] environment) =>
        await Start(command, environment).ExitsWithAsync(0);

    public async Task<JsonNode> JsonAsync(string command, params (string Name, string Value)[] environment) =>
        (await RunAsync($"{command} --json", environment)).Json;

    /// <summary>
    /// Runs a command that must be refused: exit code 2, a message with these words, no stack trace, and no file
    /// changed.
    /// </summary>
    public async Task<string> RefusedAsync(string command, params string[] words)
    {
        Dictionary<string, string> before = Snapshot();
        Tool tool = await Start(command).ExitsWithAsync(2);
        Assert.All(words, word => Assert.Contains(word, tool.Error));
        Assert.DoesNotContain("   at ", tool.Error);
        Assert.Equal("", tool.Output);
        Assert.Equal(before, Snapshot());
        return tool.Error;
    }

    /// <summary>Copies a folder of <c>tests/formats</c>.</summary>
    public void CopySample(string sample, string folder)
    {
        Directory.CreateDirectory(In(folder));
        foreach (string file in Directory.GetFiles(Path.Combine(Repository, "tests", "formats", sample)))
        {
            File.Copy(file, In($"{folder}/{Path.GetFileName(file)}"));
        }
    }

    public string Read(string path) => File.ReadAllText(In(path));

    public void Write(string path, string text) => File.WriteAllText(In(path), text);

    public IReadOnlyList<IReadOnlyDictionary<string, string>> Results(string folder) =>
        CsvText.Rows(Read($"{folder}/results.csv"));

    /// <summary>
    /// Waits until the <c>status.json</c> of a sweep's folder meets a condition. It costs no process.
    /// </summary>
    public Task<SweepStatus> StatusAsync(string folder, Func<SweepStatus, bool> condition)
    {
        SweepStatus? Find()
        {
            SweepStatus? status = SweepStatus.Read(In($"{folder}/status.json"));
            return status is not null && condition(status) ? status : null;
        }

        return Wait.ForAsync(Find, $"a status of {folder}");
    }

    public SqliteJournal Journal(string folder) => new(new SweepFolder(In(folder)));

    /// <summary>Every unit in a folder's SQLite journal, in the order of storing.</summary>
    public IReadOnlyList<StoredUnit> StoredUnits(string folder) => [.. StoredUnit.In(Journal(folder))];

    public void AssertNothingStoredTwice(string folder)
    {
        static string Bits(double[] point) => string.Join(' ', point.Select(BitConverter.DoubleToInt64Bits));
        Assert.Distinct(StoredUnits(folder).Select(unit => (Bits(unit.Point), unit.Index, unit.Progress)));
    }

    /// <summary>The size and time of every file.</summary>
    public Dictionary<string, string> Snapshot()
    {
        static string Describe(FileSystemInfo entry) =>
            entry is FileInfo file ? $"{file.Length} {file.LastWriteTimeUtc.Ticks}" : "folder";
        return new DirectoryInfo(Folder)
            .EnumerateFileSystemInfos("*", SearchOption.AllDirectories)
            .ToDictionary(entry => entry.FullName, Describe);
    }

    public void Dispose()
    {
        foreach (Tool tool in _started)
        {
            tool.Dispose();
        }

        Directory.Delete(Folder, recursive: true);
    }

    private static string FindRepository(string? folder)
    {
        while (folder is not null && !File.Exists(Path.Combine(folder, "IoCluster.sln")))
        {
            folder = Path.GetDirectoryName(folder);
        }

        return folder ?? throw new DirectoryNotFoundException("The tests run from within a checkout.");
    }

    [GeneratedRegex("'[^']*'|[^ ]+")]
    private static partial Regex Word();
}
