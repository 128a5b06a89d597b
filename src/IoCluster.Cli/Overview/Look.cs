using System.Text.Json;
using System.Text.Json.Nodes;

namespace IoCluster.Cli.Overview;

/// <summary>What <c>status</c> has seen at one moment. Its text and its JSON are two forms of one report.</summary>
internal abstract class Look
{
    /// <summary>The state of each sweep.</summary>
    public abstract IReadOnlyList<string> States { get; }

    /// <summary>Whether some sweep could not be read.</summary>
    public virtual bool HasUnreadable => false;

    public abstract string Text();

    public abstract string Json(bool indented);

    protected static string Format(JsonNode json, bool indented) =>
        json.ToJsonString(new JsonSerializerOptions { WriteIndented = indented, NewLine = "\n" });
}
