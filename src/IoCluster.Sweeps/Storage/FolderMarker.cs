using System.Text.Json;
using System.Text.Json.Nodes;
using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Storage;

/// <summary><c>iocluster.json</c>, which marks a folder as a sweep's and says where its journal is.</summary>
/// <param name="Kind">The kind of database.</param>
/// <param name="Name">The sweep's name in a shared database.</param>
internal sealed record FolderMarker(string Kind, string? Name)
{
    public int Format { get; init; } = SweepFolder.FormatVersion;

    /// <summary>
    /// In a shared database, the hash of the sweep's first record. Another database may have another sweep of this
    /// name.
    /// </summary>
    public string? FirstRecord { get; init; }

    /// <summary>The marker in a file, or null if there is no such file.</summary>
    public static FolderMarker? Read(string file)
    {
        if (!File.Exists(file))
        {
            return null;
        }

        try
        {
            string text = TextFile.ReadAll(file, 1 << 16, "it is not the marker of a sweep's folder");
            JsonNode? json = JsonNode.Parse(text);
            int version = (int?)json?["format"] ?? throw new JsonException("it has no format version");
            if (version > SweepFolder.FormatVersion)
            {
                throw RecordFormat.Newer(Path.GetDirectoryName(file) ?? file, version, SweepFolder.FormatVersion);
            }

            string kind = (string?)json?["journal"] ?? throw new JsonException("it names no journal");
            return new FolderMarker(kind, (string?)json?["name"])
            {
                Format = version,
                FirstRecord = (string?)json?["first_record"],
            };
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InputException(
                $"{file} is damaged ({error.Message}). Delete it, and run the sweep again as it was started");
        }
    }

    public void Write(string file)
    {
        string name = Name is null ? "" : $", \"name\": \"{JsonEncodedText.Encode(Name)}\"";
        string first = FirstRecord is null ? "" : $", \"first_record\": \"{JsonEncodedText.Encode(FirstRecord)}\"";
        AtomicFile.WriteOwn(file, $$"""{ "format": {{Format}}, "journal": "{{Kind}}"{{name}}{{first}} }""" + "\n");
    }
}
