using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Scratch memory that is handed out in order and taken back all at once. It is aligned for vector loads, never moves,
/// and lasts as long as the arena, so that a solve allocates only when it is longer than every solve before it.
/// </summary>
internal sealed unsafe class Arena
{
    private const int Alignment = 64;
    private const int ChunkBytes = 1 << 19;

    private readonly List<byte[]> _chunks = [];
    private int _chunksInUse;
    private byte* _first;
    private byte* _next;
    private byte* _end;

    /// <summary>
    /// Room for <paramref name="count"/> values, which hold whatever was there before. They must fit in one chunk.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Take<T>(int count = 1)
        where T : unmanaged
    {
        // x & −64 rounds x down to a multiple of 64.
        int bytes = ((sizeof(T) * count) + Alignment - 1) & -Alignment;
        if (_end - _next < bytes)
        {
            NextChunk();
        }

        _next += bytes;
        return (T*)(_next - bytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear()
    {
        _chunksInUse = _first == null ? 0 : 1;
        _next = _first;
        _end = _first == null ? null : _first + ChunkBytes;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void NextChunk()
    {
        if (_chunksInUse == _chunks.Count)
        {
            _chunks.Add(GC.AllocateUninitializedArray<byte>(ChunkBytes + Alignment, pinned: true));
        }

        byte[] chunk = _chunks[_chunksInUse];
        _chunksInUse++;
        nint address = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(chunk));
        _next = (byte*)((address + Alignment - 1) & -Alignment);
        _end = _next + ChunkBytes;
        if (_first == null)
        {
            _first = _next;
        }
    }
}
