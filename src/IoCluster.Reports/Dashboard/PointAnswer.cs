using System.Text.Json.Serialization;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// The answer of <c>api/point</c>. JSON has no infinity, so <c>Infinite</c> names the columns in which the row has one.
/// </summary>
internal sealed record PointAnswer(
    string Id,
    long Records,
    bool Reading,
    JsonLine? Row,
    string[] Infinite,
    IReadOnlyDictionary<string, double[]> Curves,
    double? WaitingTime,
    PictureEntry[] Pictures,
    IReadOnlyDictionary<string, double[]> Samples);

/// <summary>One of the solver's own pictures, with the guide that it has at this point.</summary>
internal sealed record PictureEntry(
    string Name,
    string X,
    IReadOnlyList<string> Y,
    bool HasWaitingTime,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] StraightLine? Guide)
{
    public static PictureEntry Of(CurvePicture picture, double[] point) =>
        new(picture.Name, picture.X, picture.Y, picture.HasWaitingTime, picture.Guide(point));
}
