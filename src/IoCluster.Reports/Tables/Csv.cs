namespace IoCluster.Reports.Tables;

/// <summary>Writes a table as CSV: one header line, commas, points, LF and UTF-8, whatever the locale.</summary>
internal static class Csv
{
    /// <summary>
    /// The most sections that are formatted at once. Each takes a few megabytes, and no disk keeps up with more.
    /// </summary>
    private const int MostCores = 32;

    /// <summary>The sections are formatted on all cores, and written in their order.</summary>
    public static void Write(Table table, Stream stream)
    {
        int mostUnderWay = Math.Min(Environment.ProcessorCount, MostCores) + 1;
        Queue<Task<CsvSection>> underWay = [];
        Stack<CsvSection> spare = [];
        void WriteOldest()
        {
            CsvSection oldest = underWay.Dequeue().GetAwaiter().GetResult();
            stream.Write(oldest.Text);
            spare.Push(oldest);
        }

        Cell[] header = [.. table.Fields.Select(field => field.Name)];
        foreach (IEnumerable<Cell[]> lines in table.Sections.Prepend([header]))
        {
            CsvSection section = spare.Count > 0 ? spare.Pop() : new CsvSection(header.Length);
            underWay.Enqueue(Task.Run(() => section.Fill(lines)));
            if (underWay.Count == mostUnderWay)
            {
                WriteOldest();
            }
        }

        while (underWay.Count > 0)
        {
            WriteOldest();
        }
    }
}
