using System.Security.Cryptography;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cluster.Membership;

/// <summary>A join file's JSON. Any field may be missing from a damaged file, or from one of a later format.</summary>
internal sealed record JoinFileJson(int? Format, string?[]? Addresses, string? Certificate, string? Key);

/// <summary>The one field that every format has. The others may mean something else in a later one.</summary>
internal sealed record JoinFileHead(int? Format);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    AllowTrailingCommas = true,
    WriteIndented = true,
    NewLine = "\n")]
[JsonSerializable(typeof(JoinFileJson))]
[JsonSerializable(typeof(JoinFileHead))]
internal sealed partial class JoinFileContext : JsonSerializerContext;

/// <summary>Turns the text of a join file into its content, and back.</summary>
internal static class JoinFileText
{
    /// <summary>By default each + in the key would be escaped, as for a web page.</summary>
    private static readonly JoinFileContext Json =
        new(new(JoinFileContext.Default.Options) { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });

    public static string Of(JoinFile file)
    {
        string[] addresses = [.. file.Addresses.Select(address => address.ToString())];
        var fields = new JoinFileJson(JoinFile.Format, addresses, file.Key.Certificate, file.Key.PrivateKey);
        return JsonSerializer.Serialize(fields, Json.JoinFileJson) + "\n";
    }

    /// <summary>True for what a copy that has not ended leaves behind.</summary>
    public static bool IsEmptyOrCutShort(string text)
    {
        text = text.Trim();
        return text.Length == 0 || (text.StartsWith('{') && !text.Contains('}'));
    }

    /// <param name="text">The text.</param>
    /// <param name="path">Its file, for messages.</param>
    /// <param name="known">A key that was read before, and is used again if the text still holds it.</param>
    /// <exception cref="InputException">The text is damaged or too new.</exception>
    public static JoinFile Parse(string text, string path, ClusterKey? known)
    {
        try
        {
            CheckFormat(JsonSerializer.Deserialize(text, Json.JoinFileHead), path);
            JoinFileJson? fields = JsonSerializer.Deserialize(text, Json.JoinFileJson);
            string?[] spellings = fields?.Addresses ?? throw Lacks(path, "addresses");
            HostPort[] addresses = [.. spellings.Select(spelling => ParseAddress(spelling, path)).Distinct()];
            string certificate = fields.Certificate ?? throw Lacks(path, "certificate");
            string privateKey = fields.Key ?? throw Lacks(path, "key");
            if (known?.Certificate == certificate && known.PrivateKey == privateKey)
            {
                return new JoinFile(addresses, known);
            }

            return new JoinFile(addresses, new ClusterKey(certificate, privateKey));
        }
        catch (JsonException)
        {
            string why = IsEmptyOrCutShort(text) ? "it is empty or cut short" : "it is not the JSON of a join file";
            throw Damaged(path, why);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw Damaged(path, "its certificate and key cannot be read");
        }
    }

    private static void CheckFormat(JoinFileHead? head, string path)
    {
        int format = head?.Format ?? throw Lacks(path, "format");
        if (format > JoinFile.Format)
        {
            throw new InputException(
                $"the join file {path} has format {format}, and this iocluster reads format {JoinFile.Format}. " +
                "Update iocluster here");
        }
    }

    private static HostPort ParseAddress(string? spelling, string path)
    {
        try
        {
            return HostPort.Parse(spelling ?? "");
        }
        catch (InputException error)
        {
            throw Damaged(path, error.Message);
        }
    }

    private static InputException Lacks(string path, string field) => Damaged(path, $"it has no \"{field}\"");

    private static InputException Damaged(string path, string why) => new(
        $"the join file {path} is damaged: {why}. Copy it again from the coordinator; if that one is damaged too, " +
        "delete it and start the sweep again, which makes a new one for all workers");
}
