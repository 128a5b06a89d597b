using System.Text.Json.Nodes;
using IoCluster.Cluster.Locking;
using IoCluster.Sweeps.Storage;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>Disks that fill up or cannot be written, and journals that are damaged or too new.</summary>
public sealed class DamageTests : IDisposable
{
    private const string Sweep = "sweep --model sleepy --T 1..4:1 --gamma 1..5000:1";

    private readonly Lab _lab = new();

    private string JournalFile => _lab.In("run/journal.db");

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task Flipped_bytes_in_a_record_are_reported_and_its_points_computed_again()
    {
        await _lab.RunAsync($"{Sweep} --out run");
        string table = _lab.Read("run/results.csv");
        byte[] bytes = File.ReadAllBytes(JournalFile);
        byte[] tau = BitConverter.GetBytes(TestHost.SleepySolver.Tau(3, 1234));
        bytes[bytes.AsSpan().IndexOf(tau) + 3] ^= 0x10;
        File.WriteAllBytes(JournalFile, bytes);

        Tool export = await _lab.RunAsync("host export run");
        Assert.Contains("1 damaged record", export.Error);
        Assert.DoesNotContain("\n3,1234,", export.Output);
        Tool again = await _lab.RunAsync("host sweep run --json");
        Assert.Contains("1 damaged record", again.Error);
        Assert.InRange((int?)again.Json["computed"] ?? 0, 1, 8192);
        Assert.Equal(table, _lab.Read("run/results.csv"));
    }

    [Fact]
    public async Task Damage_anywhere_in_the_file_never_gives_a_wrong_number()
    {
        await _lab.RunAsync("sweep --model sleepy --T 1..4:1 --gamma 1..100:1 --out run");
        byte[] whole = File.ReadAllBytes(JournalFile);
        HashSet<string> Stored() =>
            [.. _lab.StoredUnits("run").Select(unit => string.Join(' ', [.. unit.Point, .. unit.Values]))];
        HashSet<string> right = Stored();
        var random = new Random(8);
        for (int trial = 0; trial < 400; trial++)
        {
            // Half of the flips go to the start of a page, where SQLite keeps its own structure.
            byte[] bytes = [.. whole];
            int page = random.Next(bytes.Length / 4096);
            int offset = random.Next(trial % 2 == 0 ? 4096 : 24);
            bytes[(4096 * page) + offset] ^= (byte)(1 << random.Next(8));
            File.WriteAllBytes(JournalFile, bytes);
            Exception? error = Record.Exception(() => Assert.Subset(right, Stored()));
            Assert.True(error is null or JournalException, $"trial {trial}: {error}");
        }
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.0001)]
    public async Task A_journal_that_is_cut_short_is_left_untouched(double kept)
    {
        await _lab.RunAsync($"{Sweep} --out run");
        string table = _lab.Read("run/results.csv");
        byte[] bytes = File.ReadAllBytes(JournalFile);
        bytes = bytes[..(int)(kept * bytes.Length)];
        File.WriteAllBytes(JournalFile, bytes);

        Tool sweep = await _lab.Start("host sweep run").ExitsWithAsync(1);
        Assert.Contains("damaged or cut short", sweep.Error);
        Assert.Equal(bytes, File.ReadAllBytes(JournalFile));
        Assert.Equal(table, _lab.Read("run/results.csv"));

        File.Move(JournalFile, _lab.In("damaged.db"));
        await _lab.RefusedAsync("host export run", "journal.db is missing");
        await _lab.RunAsync("host sweep run");
        Assert.Equal(table, _lab.Read("run/results-old-1.csv"));
        Assert.Equal(table, _lab.Read("run/results.csv"));
    }

    [Fact]
    public async Task A_newer_folder_or_journal_is_refused_naming_both_versions()
    {
        await _lab.RunAsync("sweep --T 0.7 --out run");
        string marker = _lab.Read("run/iocluster.json");
        JsonNode newer = JsonNode.Parse(marker) ?? new JsonObject();
        newer["format"] = 7;
        _lab.Write("run/iocluster.json", newer.ToJsonString());
        await _lab.RefusedAsync("sweep --T 0.8 --out run", "format version 7", "up to version 2");

        _lab.Write("run/iocluster.json", marker);
        using (var connection = new SqliteConnection($"Data Source={JournalFile};Pooling=false"))
        {
            connection.Open();
            const string Update = "UPDATE journal SET message = @newer WHERE sequence_number > 1";
            using var command = new SqliteCommand(Update, connection);
            command.Parameters.AddWithValue("newer", RecordFormat.Seal([0, 0, 0, 0, 0, 0, 0, 0, 7, 1]));
            command.ExecuteNonQuery();
        }

        await _lab.RefusedAsync("sweep --T 0.8 --out run", "format version 7", "up to version 2");
        await _lab.RefusedAsync("export run", "format version 7");
    }

    [Fact]
    public async Task A_full_or_read_only_disk_ends_the_sweep_with_the_cause_and_the_same_command_finishes_it()
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "Mounting a small disk needs root on Linux.");
        Task<Tool> MountAsync(string options) =>
            _lab.Start(["mount", "-t", "tmpfs", "-o", options, "tmpfs", _lab.In("disk")]).ExitsWithAsync(0);
        Directory.CreateDirectory(_lab.In("disk"));
        await MountAsync("size=500k");
        try
        {
            Tool full = await _lab.Start($"{Sweep} --out disk/run").ExitsWithAsync(1);
            Assert.Contains("disk is full", full.Error);
            Assert.DoesNotContain("   at ", full.Error);

            await MountAsync("remount,size=20m");
            Assert.InRange((int?)(await _lab.JsonAsync($"{Sweep} --out disk/run"))["reused"] ?? 0, 1, 19_999);
            await _lab.RunAsync($"{Sweep} --out calm");
            Assert.Equal(_lab.Read("calm/results.csv"), _lab.Read("disk/run/results.csv"));

            // A kill leaves the file in this mode, once a reader has opened it.
            using (var connection = new SqliteConnection($"Data Source={_lab.In("disk/run/journal.db")};Pooling=false"))
            {
                connection.Open();
                using var command = new SqliteCommand("PRAGMA journal_mode = WAL", connection);
                Assert.Equal("wal", command.ExecuteScalar());
            }

            await MountAsync("remount,ro");
            Assert.Contains("Read-only", (await _lab.Start("host sweep disk/run --T 5").ExitsWithAsync(1)).Error);
            Assert.Equal(_lab.Read("calm/results.csv"), (await _lab.RunAsync("host export disk/run")).Output);
        }
        finally
        {
            await _lab.Start(["umount", "--lazy", _lab.In("disk")]).ExitAsync();
        }
    }

    [Fact]
    public async Task On_a_file_system_that_may_be_remote_the_journal_uses_no_shared_memory()
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess && File.Exists("/usr/bin/bindfs"),
            "It needs root and bindfs.");
        Array.ForEach(["home", "server"], name => Directory.CreateDirectory(_lab.In(name)));
        await _lab.Start(["sh", "-c", "bindfs server home >/dev/null 2>&1 </dev/null"]).ExitsWithAsync(0);
        try
        {
            Tool sweep = _lab.Start($"{Sweep} --seconds 0.05 --out home/run");
            long done = (await _lab.StatusAsync("home/run", status => status.Done > 0)).Done;
            Assert.Empty(Directory.GetFiles(_lab.In("home/run"), "journal.db-?hm"));
            Assert.InRange(CsvText.Rows((await _lab.RunAsync("host export home/run")).Output).Count, done, 19_999);
            await sweep.KillAsync();
            var summary = await _lab.JsonAsync("sweep home/run", (TestHost.Fault.SlowerBy, "0"));
            Assert.InRange((int?)summary["reused"] ?? 0, done, 19_999);
        }
        finally
        {
            await _lab.Start(["umount", "--lazy", _lab.In("home")]).ExitAsync();
        }
    }

    [Theory]
    [InlineData(DriveType.Network, "nfs", false)]
    [InlineData(DriveType.Network, "cifs", false)]
    [InlineData(DriveType.Unknown, "beegfs", false)]
    [InlineData(DriveType.Fixed, "ocfs2", false)]
    [InlineData(DriveType.Fixed, "ext4", true)]
    public void Only_a_disk_that_is_known_to_be_local_gets_the_write_ahead_log(
        DriveType type, string format, bool suits) =>
        Assert.Equal(suits, Disks.IsLocal(type, format));

    [Fact]
    public async Task A_file_system_with_no_locks_is_refused_with_the_way_out()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows cannot be told to ignore file locks.");
        (string, string) withoutLocks = ("DOTNET_SYSTEM_IO_DISABLEFILELOCKING", "1");
        Tool sweep = await _lab.Start("sweep --T 0.7 --out run", withoutLocks).ExitsWithAsync(2);
        Assert.Contains("no file locks", sweep.Error);
        Assert.False(Directory.Exists(_lab.In("run")));
    }
}
