using System.Buffers;

namespace IoCluster.Sweeps.Tables;

/// <summary>
/// Numbered buckets of bytes, which are added to in any order and then read back one at a time, by any thread. What
/// does not fit in memory goes to a scratch file.
/// </summary>
/// <param name="scratchFolder">Where that file is made.</param>
/// <param name="mostBytes">The memory that the buckets may take.</param>
internal sealed class Buckets(string scratchFolder, long mostBytes) : IDisposable
{
    private readonly Dictionary<long, Bucket> _buckets = [];
    private FileStream? _scratch;
    private long _bytesInMemory;

    /// <summary>The numbers of the buckets that have anything, in rising order.</summary>
    public IEnumerable<long> Numbers => _buckets.Keys.Order();

    /// <summary>Adds so many bytes to a bucket, and returns them to be filled in before the next call.</summary>
    public Span<byte> Append(long number, int length)
    {
        if (_bytesInMemory > mostBytes)
        {
            Spill();
        }

        if (!_buckets.TryGetValue(number, out Bucket? bucket))
        {
            bucket = new Bucket();
            _buckets[number] = bucket;
        }

        ArrayBufferWriter<byte> latest = bucket.Latest;
        _bytesInMemory -= latest.Capacity;
        Span<byte> room = latest.GetSpan(length)[..length];
        latest.Advance(length);
        _bytesInMemory += latest.Capacity;
        return room;
    }

    /// <summary>All that was added to a bucket, in that order.</summary>
    public ReadOnlyMemory<byte> Read(long number)
    {
        Bucket bucket = _buckets.GetValueOrDefault(number) ?? new Bucket();
        if (_scratch is null || bucket.Spilled.Count == 0)
        {
            return bucket.Latest.WrittenMemory;
        }

        int allBytes = bucket.Spilled.Sum(chunk => chunk.Length) + bucket.Latest.WrittenCount;
        byte[] bytes = GC.AllocateUninitializedArray<byte>(allBytes);
        Span<byte> rest = bytes;
        foreach ((long offset, int length) in bucket.Spilled)
        {
            if (RandomAccess.Read(_scratch.SafeFileHandle, rest[..length], offset) != length)
            {
                throw new IOException($"the table's scratch file in {scratchFolder} was cut short");
            }

            rest = rest[length..];
        }

        bucket.Latest.WrittenSpan.CopyTo(rest);
        return bytes;
    }

    public void Dispose() => _scratch?.Dispose();

    private void Spill()
    {
        try
        {
            _scratch ??= OpenScratch();
            foreach (Bucket bucket in _buckets.Values.Where(bucket => bucket.Latest.WrittenCount > 0))
            {
                bucket.Spilled.Add((_scratch.Position, bucket.Latest.WrittenCount));
                _scratch.Write(bucket.Latest.WrittenSpan);
                bucket.Latest = new ArrayBufferWriter<byte>();
            }

            _bytesInMemory = 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string need = $"a table of this size needs scratch space in {scratchFolder}, about as much as its journal";
            throw new IOException($"{need}: {error.Message}", error);
        }
    }

    private FileStream OpenScratch()
    {
        string path = Path.Combine(scratchFolder, $".iocluster-{Path.GetRandomFileName()}.tmp");
        var scratch = new FileStream(
            path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0, FileOptions.DeleteOnClose);

        // An open file needs no name, and with none even a kill leaves nothing behind.
        File.Delete(path);
        return scratch;
    }

    private sealed class Bucket
    {
        public List<(long Offset, int Length)> Spilled { get; } = [];

        public ArrayBufferWriter<byte> Latest { get; set; } = new();
    }
}
