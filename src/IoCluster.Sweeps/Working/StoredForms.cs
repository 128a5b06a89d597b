using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using MessagePack;
using MessagePack.Formatters;

namespace IoCluster.Sweeps.Working;

/// <summary>Lets a message carry a value in the form that the journal stores, whose reader also checks it.</summary>
[ExcludeFormatterFromSourceGeneratedResolver]
internal abstract class StoredForm<T>(Pack<T> write, Unpack<T> read) : IMessagePackFormatter<T?>
{
    public void Serialize(ref MessagePackWriter writer, T? value, MessagePackSerializerOptions options)
    {
        if (value is null)
        {
            writer.WriteNil();
        }
        else
        {
            write(ref writer, value);
        }
    }

    public T? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
        reader.TryReadNil() ? default : read(ref reader);
}

internal sealed class HashForm() : StoredForm<PointsHash>(Packing.WriteHash, Packing.ReadHash);

internal sealed class PieceForm() : StoredForm<PointsPiece>(RecordFormat.WritePiece, RecordFormat.ReadPiece);

internal sealed class IdentityForm() : StoredForm<Identity>(Packing.WriteIdentity, Packing.ReadIdentity);

internal sealed class RangesForm() : StoredForm<Ranges>(Packing.WriteRanges, Packing.ReadRanges);

internal sealed class RunForm() : StoredForm<Run>(Packing.WriteRun, Packing.ReadRun);
