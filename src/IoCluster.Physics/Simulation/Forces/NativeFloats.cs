using System.Runtime.InteropServices;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// Zeroed floats that start on a cache line. They lie outside the managed heap, since they can outgrow an array, and
/// since a worker counts on having their memory back the moment a sample ends.
/// </summary>
internal sealed unsafe class NativeFloats : SafeHandle
{
    private const int CacheLine = 64;

    public NativeFloats(long count)
        : base(0, ownsHandle: true)
    {
        nuint bytes = (nuint)((count * sizeof(float)) + CacheLine);
        SetHandle((nint)NativeMemory.AllocZeroed(bytes));
    }

    public override bool IsInvalid => handle == 0;

    public float* Start
    {
        get
        {
            ObjectDisposedException.ThrowIf(IsClosed, this);
            nint nextLine = (handle + CacheLine - 1) & -CacheLine;
            return (float*)nextLine;
        }
    }

    protected override bool ReleaseHandle()
    {
        NativeMemory.Free((void*)handle);
        return true;
    }
}
