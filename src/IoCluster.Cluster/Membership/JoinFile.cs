using System.Security.Cryptography;
using System.Text.Encodings.Web;
using System.Text.Json;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Membership;

/// <summary>All that a worker needs: where coordinators listen, newest first, and the cluster's key.</summary>
internal sealed record JoinFile(IReadOnlyList<HostPort> Addresses, ClusterKey Key)
{
    public const int Format = 1;

    /// <summary>Room for a few coordinators with a few interfaces each. Older addresses drop out.</summary>
    public const int MaxAddresses = 32;

    private const int MaxLength = 64 * 1024;

    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true };

    private static readonly JsonWriterOptions Layout =
        new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <param name="path">The file.</param>
    /// <param name="known">A key that was read before, and is used again if the file still holds it.</param>
    /// <exception cref="InputException">The file is missing, unreadable, damaged or too new.</exception>
    public static JoinFile Read(string path, ClusterKey? known = null)
    {
        try
        {
            using var document = JsonDocument.Parse(ReadText(path), Lenient);
            return Parse(document.RootElement, path, known);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw Missing(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Directory.Exists(path)
                ? $"{path} is a folder. Name the join file, or nothing for the one in your configuration folder"
                : $"the join file {path} cannot be read: {error.Message}");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            throw Damaged(path, IsYetToCome(path) ? "it is empty or cut short" : "it is not the JSON of a join file");
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw Damaged(path, "its certificate and key cannot be read");
        }
    }

    /// <summary>Puts a coordinator's addresses in the file, which is made, with a new key, if it is absent.</summary>
    public static JoinFile Announce(string path, IReadOnlyList<HostPort> addresses)
    {
        // A file that says all this already is left alone, so that it may be mounted read-only.
        if (File.Exists(path) && Read(path) is var present && !addresses.Except(present.Addresses).Any())
        {
            return present;
        }

        try
        {
            var link = new FileInfo(path);
            FileSystemInfo? linked = link.LinkTarget is null ? null : link.ResolveLinkTarget(returnFinalTarget: true);
            string target = (linked ?? link).FullName;
            Directory.CreateDirectory(Path.GetDirectoryName(target) ?? ".");
            using FileStream turn = WaitForTurn(target + ".lock");
            JoinFile old = Path.Exists(target) ? Read(path) : new JoinFile([], ClusterKey.Generate());
            JoinFile file = old with { Addresses = [.. addresses.Union(old.Addresses).Take(MaxAddresses)] };
            AtomicFile.RemoveLeftovers(target);
            AtomicFile.Write(target, file.Write, secret: true);
            return file;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"the join file {path} cannot be written: {error.Message.TrimEnd('.')}. Name another with --join-file");
        }
    }

    /// <summary>Whether the file is absent, or is as a copy leaves it that has not ended: empty or cut short.</summary>
    public static bool IsYetToCome(string path)
    {
        try
        {
            string text = ReadText(path).Trim();
            return text.Length == 0 || (text.StartsWith('{') && !text.Contains('}'));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is FileNotFoundException or DirectoryNotFoundException;
        }
    }

    /// <summary>The reader drops a byte order mark and decodes UTF-16, which Windows tools leave behind.</summary>
    public static string ReadText(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        using var reader = new StreamReader(stream);
        char[] text = new char[MaxLength];
        return new string(text, 0, reader.ReadBlock(text));
    }

    private static JoinFile Parse(JsonElement root, string path, ClusterKey? known)
    {
        JsonElement Field(string name) =>
            root.TryGetProperty(name, out JsonElement value) ? value : throw Damaged(path, $"it has no \"{name}\"");

        if (Field("format").GetInt32() is > Format and int format)
        {
            throw new InputException(
                $"the join file {path} has format {format}, and this iocluster reads format {Format}. " +
                "Update iocluster here");
        }

        HostPort Address(JsonElement text)
        {
            try
            {
                return HostPort.Parse(text.GetString() ?? "");
            }
            catch (InputException error)
            {
                throw Damaged(path, error.Message);
            }
        }

        HostPort[] addresses = [.. Field("addresses").EnumerateArray().Select(Address).Distinct()];
        string certificate = Field("certificate").GetString() ?? "", key = Field("key").GetString() ?? "";
        return known?.Certificate == certificate && known.PrivateKey == key
            ? new JoinFile(addresses, known)
            : new JoinFile(addresses, new ClusterKey(certificate, key));
    }

    private static InputException Missing(string path)
    {
        const string Sweep = "'iocluster sweep ... --listen 0.0.0.0:4053'";
        string advice = JoinFilePlace.Usual is { } usual && usual != path
            ? $"Without --join-file, {Sweep} writes {usual}, which 'iocluster worker' finds by itself"
            : $"{Sweep} writes it. If that runs on another machine, copy the file from there";
        return new InputException($"the join file {path} does not exist. {advice}");
    }

    private static InputException Damaged(string path, string why) => new(
        $"the join file {path} is damaged: {why}. Copy it again from the coordinator; if that one is damaged too, " +
        "delete it and start the sweep again, which makes a new one for all workers");

    /// <summary>Two coordinators that start together must end up with one key, and both their addresses.</summary>
    private static FileStream WaitForTurn(string path)
    {
        for (int tries = 0; ; tries++)
        {
            try
            {
                return new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
            }
            catch (IOException) when (tries < 200 && (tries < 3 || File.Exists(path)))
            {
                Thread.Sleep(50);
            }
        }
    }

    private void Write(Stream stream)
    {
        using (var json = new Utf8JsonWriter(stream, Layout))
        {
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            json.WriteStartArray("addresses");
            foreach (HostPort address in Addresses)
            {
                json.WriteStringValue(address.ToString());
            }

            json.WriteEndArray();
            json.WriteString("certificate", Key.Certificate);
            json.WriteString("key", Key.PrivateKey);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }
}
