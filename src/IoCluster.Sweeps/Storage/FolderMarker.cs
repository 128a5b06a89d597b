using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Storage;

/// <summary><c>iocluster.json</c>, which marks a folder as a sweep's and says where its journal is.</summary>
/// <param name="Format">The version of the folder's format.</param>
/// <param name="Kind">The kind of database.</param>
/// <param name="Name">The sweep's name in a shared database.</param>
/// <param name="FirstRecord">
/// In a shared database, the hash of the sweep's first record. Another database may have another sweep of this name.
/// </param>
internal sealed record FolderMarker(
    int Format, [property: JsonPropertyName("journal")] string Kind, string? Name, string? FirstRecord = null)
{
    private const int MostCharacters = 1 << 16;

    /// <summary>The marker in a file, or null if there is no such file.</summary>
    public static FolderMarker? Read(string file)
    {
        if (!File.Exists(file))
        {
            return null;
        }

        try
        {
            string text = TextFile.ReadAll(file, MostCharacters, "it is not the marker of a sweep's folder");
            CheckFormat(text, file);
            FolderMarker? marker = JsonSerializer.Deserialize(text, MarkerJson.Default.FolderMarker);
            return marker?.Kind is null ? throw Damaged(file, "it names no journal") : marker;
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw Damaged(file, "it is not the JSON of a folder's marker");
        }
    }

    public void Write(string file)
    {
        string json = JsonSerializer.Serialize(this, MarkerJson.Default.FolderMarker);
        AtomicFile.WriteOwn(file, json + "\n");
    }

    /// <summary>The version is read by itself, since a newer format may give the other keys any shape.</summary>
    private static void CheckFormat(string text, string file)
    {
        JsonNode? json = JsonNode.Parse(text);
        int version = (int?)json?["format"] ?? throw Damaged(file, "it has no format version");
        if (version > SweepFolder.FormatVersion)
        {
            throw RecordFormat.Newer(Path.GetDirectoryName(file) ?? file, version, SweepFolder.FormatVersion);
        }
    }

    private static InputException Damaged(string file, string why) =>
        new($"{file} is damaged ({why}). Delete it, and run the sweep again as it was started");
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    WriteIndented = true,
    NewLine = "\n")]
[JsonSerializable(typeof(FolderMarker))]
internal sealed partial class MarkerJson : JsonSerializerContext;
