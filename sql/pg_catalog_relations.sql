-- The relations that PostgreSQL 15 documents, with their columns and types, one to a statement.
-- duckmbe/server/catalog.py reads this. A type that the server lacks is given as text, and a
-- comment gives a catalog's fixed oid. pg_catalog.sql has the rows of those that have any.

CREATE TABLE pg_catalog.pg_aggregate ( -- 2600
    aggfnoid regproc, aggkind char, aggnumdirectargs int2, aggtransfn regproc, aggfinalfn regproc,
    aggcombinefn regproc, aggserialfn regproc, aggdeserialfn regproc, aggmtransfn regproc,
    aggminvtransfn regproc, aggmfinalfn regproc, aggfinalextra bool, aggmfinalextra bool,
    aggfinalmodify char, aggmfinalmodify char, aggsortop oid, aggtranstype oid, aggtransspace int4,
    aggmtranstype oid, aggmtransspace int4, agginitval text, aggminitval text);
CREATE TABLE pg_catalog.pg_am ( -- 2601
    oid oid, amname name, amhandler regproc, amtype char);
CREATE TABLE pg_catalog.pg_amop ( -- 2602
    oid oid, amopfamily oid, amoplefttype oid, amoprighttype oid, amopstrategy int2,
    amoppurpose char, amopopr oid, amopmethod oid, amopsortfamily oid);
CREATE TABLE pg_catalog.pg_amproc ( -- 2603
    oid oid, amprocfamily oid, amproclefttype oid, amprocrighttype oid, amprocnum int2,
    amproc regproc);
CREATE TABLE pg_catalog.pg_attrdef ( -- 2604
    oid oid, adrelid oid, adnum int2, adbin text);
CREATE TABLE pg_catalog.pg_attribute ( -- 1249
    attrelid oid, attname name, atttypid oid, attstattarget int4, attlen int2, attnum int2,
    attndims int4, attcacheoff int4, atttypmod int4, attbyval bool, attalign char, attstorage char,
    attcompression char, attnotnull bool, atthasdef bool, atthasmissing bool, attidentity char,
    attgenerated char, attisdropped bool, attislocal bool, attinhcount int4, attcollation oid,
    attacl text[], attoptions text[], attfdwoptions text[], attmissingval text);
CREATE TABLE pg_catalog.pg_auth_members ( -- 1261
    roleid oid, member oid, grantor oid, admin_option bool);
CREATE TABLE pg_catalog.pg_authid ( -- 1260
    oid oid, rolname name, rolsuper bool, rolinherit bool, rolcreaterole bool, rolcreatedb bool,
    rolcanlogin bool, rolreplication bool, rolbypassrls bool, rolconnlimit int4, rolpassword text,
    rolvaliduntil timestamptz);
CREATE TABLE pg_catalog.pg_available_extension_versions (
    name name, version text, installed bool, superuser bool, trusted bool, relocatable bool,
    schema name, requires name[], comment text);
CREATE TABLE pg_catalog.pg_available_extensions (
    name name, default_version text, installed_version text, comment text);
CREATE TABLE pg_catalog.pg_backend_memory_contexts (
    name text, ident text, parent text, level int4, total_bytes int8, total_nblocks int8,
    free_bytes int8, free_chunks int8, used_bytes int8);
CREATE TABLE pg_catalog.pg_cast ( -- 2605
    oid oid, castsource oid, casttarget oid, castfunc oid, castcontext char, castmethod char);
CREATE TABLE pg_catalog.pg_class ( -- 1259
    oid oid, relname name, relnamespace oid, reltype oid, reloftype oid, relowner oid, relam oid,
    relfilenode oid, reltablespace oid, relpages int4, reltuples float4, relallvisible int4,
    reltoastrelid oid, relhasindex bool, relisshared bool, relpersistence char, relkind char,
    relnatts int2, relchecks int2, relhasrules bool, relhastriggers bool, relhassubclass bool,
    relrowsecurity bool, relforcerowsecurity bool, relispopulated bool, relreplident char,
    relispartition bool, relrewrite oid, relfrozenxid oid, relminmxid oid, relacl text[],
    reloptions text[], relpartbound text);
CREATE TABLE pg_catalog.pg_collation ( -- 3456
    oid oid, collname name, collnamespace oid, collowner oid, collprovider char,
    collisdeterministic bool, collencoding int4, collcollate text, collctype text,
    colliculocale text, collversion text);
CREATE TABLE pg_catalog.pg_config (
    name text, setting text);
CREATE TABLE pg_catalog.pg_constraint ( -- 2606
    oid oid, conname name, connamespace oid, contype char, condeferrable bool, condeferred bool,
    convalidated bool, conrelid oid, contypid oid, conindid oid, conparentid oid, confrelid oid,
    confupdtype char, confdeltype char, confmatchtype char, conislocal bool, coninhcount int4,
    connoinherit bool, conkey int2[], confkey int2[], conpfeqop oid[], conppeqop oid[],
    conffeqop oid[], confdelsetcols int2[], conexclop oid[], conbin text);
CREATE TABLE pg_catalog.pg_conversion ( -- 2607
    oid oid, conname name, connamespace oid, conowner oid, conforencoding int4, contoencoding int4,
    conproc regproc, condefault bool);
CREATE TABLE pg_catalog.pg_cursors (
    name text, statement text, is_holdable bool, is_binary bool, is_scrollable bool,
    creation_time timestamptz);
CREATE TABLE pg_catalog.pg_database ( -- 1262
    oid oid, datname name, datdba oid, encoding int4, datlocprovider char, datistemplate bool,
    datallowconn bool, datconnlimit int4, datfrozenxid oid, datminmxid oid, dattablespace oid,
    datcollate text, datctype text, daticulocale text, datcollversion text, datacl text[]);
CREATE TABLE pg_catalog.pg_db_role_setting ( -- 2964
    setdatabase oid, setrole oid, setconfig text[]);
CREATE TABLE pg_catalog.pg_default_acl ( -- 826
    oid oid, defaclrole oid, defaclnamespace oid, defaclobjtype char, defaclacl text[]);
CREATE TABLE pg_catalog.pg_depend ( -- 2608
    classid oid, objid oid, objsubid int4, refclassid oid, refobjid oid, refobjsubid int4,
    deptype char);
CREATE TABLE pg_catalog.pg_description ( -- 2609
    objoid oid, classoid oid, objsubid int4, description text);
CREATE TABLE pg_catalog.pg_enum ( -- 3501
    oid oid, enumtypid oid, enumsortorder float4, enumlabel name);
CREATE TABLE pg_catalog.pg_event_trigger ( -- 3466
    oid oid, evtname name, evtevent name, evtowner oid, evtfoid oid, evtenabled char, evttags text[]);
CREATE TABLE pg_catalog.pg_extension ( -- 3079
    oid oid, extname name, extowner oid, extnamespace oid, extrelocatable bool, extversion text,
    extconfig oid[], extcondition text[]);
CREATE TABLE pg_catalog.pg_file_settings (
    sourcefile text, sourceline int4, seqno int4, name text, setting text, applied bool, error text);
CREATE TABLE pg_catalog.pg_foreign_data_wrapper ( -- 2328
    oid oid, fdwname name, fdwowner oid, fdwhandler oid, fdwvalidator oid, fdwacl text[],
    fdwoptions text[]);
CREATE TABLE pg_catalog.pg_foreign_server ( -- 1417
    oid oid, srvname name, srvowner oid, srvfdw oid, srvtype text, srvversion text, srvacl text[],
    srvoptions text[]);
CREATE TABLE pg_catalog.pg_foreign_table ( -- 3118
    ftrelid oid, ftserver oid, ftoptions text[]);
CREATE TABLE pg_catalog.pg_group (
    groname name, grosysid oid, grolist oid[]);
CREATE TABLE pg_catalog.pg_hba_file_rules (
    line_number int4, type text, database text[], user_name text[], address text, netmask text,
    auth_method text, options text[], error text);
CREATE TABLE pg_catalog.pg_ident_file_mappings (
    line_number int4, map_name text, sys_name text, pg_username text, error text);
CREATE TABLE pg_catalog.pg_index ( -- 2610
    indexrelid oid, indrelid oid, indnatts int2, indnkeyatts int2, indisunique bool,
    indnullsnotdistinct bool, indisprimary bool, indisexclusion bool, indimmediate bool,
    indisclustered bool, indisvalid bool, indcheckxmin bool, indisready bool, indislive bool,
    indisreplident bool, indkey int2[], indcollation oid[], indclass oid[], indoption int2[],
    indexprs text, indpred text);
CREATE TABLE pg_catalog.pg_indexes (
    schemaname name, tablename name, indexname name, tablespace name, indexdef text);
CREATE TABLE pg_catalog.pg_inherits ( -- 2611
    inhrelid oid, inhparent oid, inhseqno int4, inhdetachpending bool);
CREATE TABLE pg_catalog.pg_init_privs ( -- 3394
    objoid oid, classoid oid, objsubid int4, privtype char, initprivs text[]);
CREATE TABLE pg_catalog.pg_language ( -- 2612
    oid oid, lanname name, lanowner oid, lanispl bool, lanpltrusted bool, lanplcallfoid oid,
    laninline oid, lanvalidator oid, lanacl text[]);
CREATE TABLE pg_catalog.pg_largeobject ( -- 2613
    loid oid, pageno int4, data bytea);
CREATE TABLE pg_catalog.pg_largeobject_metadata ( -- 2995
    oid oid, lomowner oid, lomacl text[]);
CREATE TABLE pg_catalog.pg_locks (
    locktype text, database oid, relation oid, page int4, tuple int2, virtualxid text,
    transactionid oid, classid oid, objid oid, objsubid int2, virtualtransaction text, pid int4,
    mode text, granted bool, fastpath bool, waitstart timestamptz);
CREATE TABLE pg_catalog.pg_matviews (
    schemaname name, matviewname name, matviewowner name, tablespace name, hasindexes bool,
    ispopulated bool, definition text);
CREATE TABLE pg_catalog.pg_namespace ( -- 2615
    oid oid, nspname name, nspowner oid, nspacl text[]);
CREATE TABLE pg_catalog.pg_opclass ( -- 2616
    oid oid, opcmethod oid, opcname name, opcnamespace oid, opcowner oid, opcfamily oid,
    opcintype oid, opcdefault bool, opckeytype oid);
CREATE TABLE pg_catalog.pg_operator ( -- 2617
    oid oid, oprname name, oprnamespace oid, oprowner oid, oprkind char, oprcanmerge bool,
    oprcanhash bool, oprleft oid, oprright oid, oprresult oid, oprcom oid, oprnegate oid,
    oprcode regproc, oprrest regproc, oprjoin regproc);
CREATE TABLE pg_catalog.pg_opfamily ( -- 2753
    oid oid, opfmethod oid, opfname name, opfnamespace oid, opfowner oid);
CREATE TABLE pg_catalog.pg_parameter_acl ( -- 6243
    oid oid, parname text, paracl text[]);
CREATE TABLE pg_catalog.pg_partitioned_table ( -- 3350
    partrelid oid, partstrat char, partnatts int2, partdefid oid, partattrs int2[], partclass oid[],
    partcollation oid[], partexprs text);
CREATE TABLE pg_catalog.pg_policies (
    schemaname name, tablename name, policyname name, permissive text, roles name[], cmd text,
    qual text, with_check text);
CREATE TABLE pg_catalog.pg_policy ( -- 3256
    oid oid, polname name, polrelid oid, polcmd char, polpermissive bool, polroles oid[],
    polqual text, polwithcheck text);
CREATE TABLE pg_catalog.pg_prepared_statements (
    name text, statement text, prepare_time timestamptz, parameter_types regtype[], from_sql bool,
    generic_plans int8, custom_plans int8);
CREATE TABLE pg_catalog.pg_prepared_xacts (
    transaction oid, gid text, prepared timestamptz, owner name, database name);
CREATE TABLE pg_catalog.pg_proc ( -- 1255
    oid oid, proname name, pronamespace oid, proowner oid, prolang oid, procost float4,
    prorows float4, provariadic oid, prosupport regproc, prokind char, prosecdef bool,
    proleakproof bool, proisstrict bool, proretset bool, provolatile char, proparallel char,
    pronargs int2, pronargdefaults int2, prorettype oid, proargtypes oid[], proallargtypes oid[],
    proargmodes char[], proargnames text[], proargdefaults text, protrftypes oid[], prosrc text,
    probin text, prosqlbody text, proconfig text[], proacl text[]);
CREATE TABLE pg_catalog.pg_publication ( -- 6104
    oid oid, pubname name, pubowner oid, puballtables bool, pubinsert bool, pubupdate bool,
    pubdelete bool, pubtruncate bool, pubviaroot bool);
CREATE TABLE pg_catalog.pg_publication_namespace ( -- 6237
    oid oid, pnpubid oid, pnnspid oid);
CREATE TABLE pg_catalog.pg_publication_rel ( -- 6106
    oid oid, prpubid oid, prrelid oid, prqual text, prattrs int2[]);
CREATE TABLE pg_catalog.pg_publication_tables (
    pubname name, schemaname name, tablename name, attnames name[], rowfilter text);
CREATE TABLE pg_catalog.pg_range ( -- 3541
    rngtypid oid, rngsubtype oid, rngmultitypid oid, rngcollation oid, rngsubopc oid,
    rngcanonical regproc, rngsubdiff regproc);
CREATE TABLE pg_catalog.pg_replication_origin ( -- 6000
    roident oid, roname text);
CREATE TABLE pg_catalog.pg_replication_origin_status (
    local_id oid, external_id text, remote_lsn text, local_lsn text);
CREATE TABLE pg_catalog.pg_replication_slots (
    slot_name name, plugin name, slot_type text, datoid oid, database name, temporary bool,
    active bool, active_pid int4, xmin oid, catalog_xmin oid, restart_lsn text,
    confirmed_flush_lsn text, wal_status text, safe_wal_size int8, two_phase bool);
CREATE TABLE pg_catalog.pg_rewrite ( -- 2618
    oid oid, rulename name, ev_class oid, ev_type char, ev_enabled char, is_instead bool,
    ev_qual text, ev_action text);
CREATE TABLE pg_catalog.pg_roles (
    rolname name, rolsuper bool, rolinherit bool, rolcreaterole bool, rolcreatedb bool,
    rolcanlogin bool, rolreplication bool, rolconnlimit int4, rolpassword text,
    rolvaliduntil timestamptz, rolbypassrls bool, rolconfig text[], oid oid);
CREATE TABLE pg_catalog.pg_rules (
    schemaname name, tablename name, rulename name, definition text);
CREATE TABLE pg_catalog.pg_seclabel ( -- 3596
    objoid oid, classoid oid, objsubid int4, provider text, label text);
CREATE TABLE pg_catalog.pg_seclabels (
    objoid oid, classoid oid, objsubid int4, objtype text, objnamespace oid, objname text,
    provider text, label text);
CREATE TABLE pg_catalog.pg_sequence ( -- 2224
    seqrelid oid, seqtypid oid, seqstart int8, seqincrement int8, seqmax int8, seqmin int8,
    seqcache int8, seqcycle bool);
CREATE TABLE pg_catalog.pg_sequences (
    schemaname name, sequencename name, sequenceowner name, data_type regtype, start_value int8,
    min_value int8, max_value int8, increment_by int8, cycle bool, cache_size int8, last_value int8);
CREATE TABLE pg_catalog.pg_settings (
    name text, setting text, unit text, category text, short_desc text, extra_desc text,
    context text, vartype text, source text, min_val text, max_val text, enumvals text[],
    boot_val text, reset_val text, sourcefile text, sourceline int4, pending_restart bool);
CREATE TABLE pg_catalog.pg_shadow (
    usename name, usesysid oid, usecreatedb bool, usesuper bool, userepl bool, usebypassrls bool,
    passwd text, valuntil timestamptz, useconfig text[]);
CREATE TABLE pg_catalog.pg_shdepend ( -- 1214
    dbid oid, classid oid, objid oid, objsubid int4, refclassid oid, refobjid oid, deptype char);
CREATE TABLE pg_catalog.pg_shdescription ( -- 2396
    objoid oid, classoid oid, description text);
CREATE TABLE pg_catalog.pg_shmem_allocations (
    name text, off int8, size int8, allocated_size int8);
CREATE TABLE pg_catalog.pg_shseclabel ( -- 3592
    objoid oid, classoid oid, provider text, label text);
CREATE TABLE pg_catalog.pg_stat_activity (
    datid oid, datname name, pid int4, leader_pid int4, usesysid oid, usename name,
    application_name text, client_addr text, client_hostname text, client_port int4,
    backend_start timestamptz, xact_start timestamptz, query_start timestamptz,
    state_change timestamptz, wait_event_type text, wait_event text, state text, backend_xid oid,
    backend_xmin oid, query_id int8, query text, backend_type text);
CREATE TABLE pg_catalog.pg_stat_all_indexes (
    relid oid, indexrelid oid, schemaname name, relname name, indexrelname name, idx_scan int8,
    idx_tup_read int8, idx_tup_fetch int8);
CREATE TABLE pg_catalog.pg_stat_all_tables (
    relid oid, schemaname name, relname name, seq_scan int8, seq_tup_read int8, idx_scan int8,
    idx_tup_fetch int8, n_tup_ins int8, n_tup_upd int8, n_tup_del int8, n_tup_hot_upd int8,
    n_live_tup int8, n_dead_tup int8, n_mod_since_analyze int8, n_ins_since_vacuum int8,
    last_vacuum timestamptz, last_autovacuum timestamptz, last_analyze timestamptz,
    last_autoanalyze timestamptz, vacuum_count int8, autovacuum_count int8, analyze_count int8,
    autoanalyze_count int8);
CREATE TABLE pg_catalog.pg_stat_archiver (
    archived_count int8, last_archived_wal text, last_archived_time timestamptz, failed_count int8,
    last_failed_wal text, last_failed_time timestamptz, stats_reset timestamptz);
CREATE TABLE pg_catalog.pg_stat_bgwriter (
    checkpoints_timed int8, checkpoints_req int8, checkpoint_write_time float8,
    checkpoint_sync_time float8, buffers_checkpoint int8, buffers_clean int8, maxwritten_clean int8,
    buffers_backend int8, buffers_backend_fsync int8, buffers_alloc int8, stats_reset timestamptz);
CREATE TABLE pg_catalog.pg_stat_database (
    datid oid, datname name, numbackends int4, xact_commit int8, xact_rollback int8, blks_read int8,
    blks_hit int8, tup_returned int8, tup_fetched int8, tup_inserted int8, tup_updated int8,
    tup_deleted int8, conflicts int8, temp_files int8, temp_bytes int8, deadlocks int8,
    checksum_failures int8, checksum_last_failure timestamptz, blk_read_time float8,
    blk_write_time float8, session_time float8, active_time float8, idle_in_transaction_time float8,
    sessions int8, sessions_abandoned int8, sessions_fatal int8, sessions_killed int8,
    stats_reset timestamptz);
CREATE TABLE pg_catalog.pg_stat_database_conflicts (
    datid oid, datname name, confl_tablespace int8, confl_lock int8, confl_snapshot int8,
    confl_bufferpin int8, confl_deadlock int8);
CREATE TABLE pg_catalog.pg_stat_gssapi (
    pid int4, gss_authenticated bool, principal text, encrypted bool);
CREATE TABLE pg_catalog.pg_stat_progress_analyze (
    pid int4, datid oid, datname name, relid oid, phase text, sample_blks_total int8,
    sample_blks_scanned int8, ext_stats_total int8, ext_stats_computed int8,
    child_tables_total int8, child_tables_done int8, current_child_table_relid oid);
CREATE TABLE pg_catalog.pg_stat_progress_basebackup (
    pid int4, phase text, backup_total int8, backup_streamed int8, tablespaces_total int8,
    tablespaces_streamed int8);
CREATE TABLE pg_catalog.pg_stat_progress_cluster (
    pid int4, datid oid, datname name, relid oid, command text, phase text, cluster_index_relid oid,
    heap_tuples_scanned int8, heap_tuples_written int8, heap_blks_total int8,
    heap_blks_scanned int8, index_rebuild_count int8);
CREATE TABLE pg_catalog.pg_stat_progress_copy (
    pid int4, datid oid, datname name, relid oid, command text, type text, bytes_processed int8,
    bytes_total int8, tuples_processed int8, tuples_excluded int8);
CREATE TABLE pg_catalog.pg_stat_progress_create_index (
    pid int4, datid oid, datname name, relid oid, index_relid oid, command text, phase text,
    lockers_total int8, lockers_done int8, current_locker_pid int8, blocks_total int8,
    blocks_done int8, tuples_total int8, tuples_done int8, partitions_total int8,
    partitions_done int8);
CREATE TABLE pg_catalog.pg_stat_progress_vacuum (
    pid int4, datid oid, datname name, relid oid, phase text, heap_blks_total int8,
    heap_blks_scanned int8, heap_blks_vacuumed int8, index_vacuum_count int8, max_dead_tuples int8,
    num_dead_tuples int8);
CREATE TABLE pg_catalog.pg_stat_recovery_prefetch (
    stats_reset timestamptz, prefetch int8, hit int8, skip_init int8, skip_new int8, skip_fpw int8,
    skip_rep int8, wal_distance int4, block_distance int4, io_depth int4);
CREATE TABLE pg_catalog.pg_stat_replication (
    pid int4, usesysid oid, usename name, application_name text, client_addr text,
    client_hostname text, client_port int4, backend_start timestamptz, backend_xmin oid, state text,
    sent_lsn text, write_lsn text, flush_lsn text, replay_lsn text, write_lag interval,
    flush_lag interval, replay_lag interval, sync_priority int4, sync_state text,
    reply_time timestamptz);
CREATE TABLE pg_catalog.pg_stat_replication_slots (
    slot_name text, spill_txns int8, spill_count int8, spill_bytes int8, stream_txns int8,
    stream_count int8, stream_bytes int8, total_txns int8, total_bytes int8, stats_reset timestamptz);
CREATE TABLE pg_catalog.pg_stat_slru (
    name text, blks_zeroed int8, blks_hit int8, blks_read int8, blks_written int8, blks_exists int8,
    flushes int8, truncates int8, stats_reset timestamptz);
CREATE TABLE pg_catalog.pg_stat_ssl (
    pid int4, ssl bool, version text, cipher text, bits int4, client_dn text, client_serial numeric,
    issuer_dn text);
CREATE TABLE pg_catalog.pg_stat_subscription (
    subid oid, subname name, pid int4, relid oid, received_lsn text, last_msg_send_time timestamptz,
    last_msg_receipt_time timestamptz, latest_end_lsn text, latest_end_time timestamptz);
CREATE TABLE pg_catalog.pg_stat_subscription_stats (
    subid oid, subname name, apply_error_count int8, sync_error_count int8, stats_reset timestamptz);
CREATE TABLE pg_catalog.pg_stat_sys_indexes (
    relid oid, indexrelid oid, schemaname name, relname name, indexrelname name, idx_scan int8,
    idx_tup_read int8, idx_tup_fetch int8);
CREATE TABLE pg_catalog.pg_stat_sys_tables (
    relid oid, schemaname name, relname name, seq_scan int8, seq_tup_read int8, idx_scan int8,
    idx_tup_fetch int8, n_tup_ins int8, n_tup_upd int8, n_tup_del int8, n_tup_hot_upd int8,
    n_live_tup int8, n_dead_tup int8, n_mod_since_analyze int8, n_ins_since_vacuum int8,
    last_vacuum timestamptz, last_autovacuum timestamptz, last_analyze timestamptz,
    last_autoanalyze timestamptz, vacuum_count int8, autovacuum_count int8, analyze_count int8,
    autoanalyze_count int8);
CREATE TABLE pg_catalog.pg_stat_user_functions (
    funcid oid, schemaname name, funcname name, calls int8, total_time float8, self_time float8);
CREATE TABLE pg_catalog.pg_stat_user_indexes (
    relid oid, indexrelid oid, schemaname name, relname name, indexrelname name, idx_scan int8,
    idx_tup_read int8, idx_tup_fetch int8);
CREATE TABLE pg_catalog.pg_stat_user_tables (
    relid oid, schemaname name, relname name, seq_scan int8, seq_tup_read int8, idx_scan int8,
    idx_tup_fetch int8, n_tup_ins int8, n_tup_upd int8, n_tup_del int8, n_tup_hot_upd int8,
    n_live_tup int8, n_dead_tup int8, n_mod_since_analyze int8, n_ins_since_vacuum int8,
    last_vacuum timestamptz, last_autovacuum timestamptz, last_analyze timestamptz,
    last_autoanalyze timestamptz, vacuum_count int8, autovacuum_count int8, analyze_count int8,
    autoanalyze_count int8);
CREATE TABLE pg_catalog.pg_stat_wal (
    wal_records int8, wal_fpi int8, wal_bytes numeric, wal_buffers_full int8, wal_write int8,
    wal_sync int8, wal_write_time float8, wal_sync_time float8, stats_reset timestamptz);
CREATE TABLE pg_catalog.pg_stat_wal_receiver (
    pid int4, status text, receive_start_lsn text, receive_start_tli int4, written_lsn text,
    flushed_lsn text, received_tli int4, last_msg_send_time timestamptz,
    last_msg_receipt_time timestamptz, latest_end_lsn text, latest_end_time timestamptz,
    slot_name text, sender_host text, sender_port int4, conninfo text);
CREATE TABLE pg_catalog.pg_stat_xact_all_tables (
    relid oid, schemaname name, relname name, seq_scan int8, seq_tup_read int8, idx_scan int8,
    idx_tup_fetch int8, n_tup_ins int8, n_tup_upd int8, n_tup_del int8, n_tup_hot_upd int8);
CREATE TABLE pg_catalog.pg_stat_xact_sys_tables (
    relid oid, schemaname name, relname name, seq_scan int8, seq_tup_read int8, idx_scan int8,
    idx_tup_fetch int8, n_tup_ins int8, n_tup_upd int8, n_tup_del int8, n_tup_hot_upd int8);
CREATE TABLE pg_catalog.pg_stat_xact_user_functions (
    funcid oid, schemaname name, funcname name, calls int8, total_time float8, self_time float8);
CREATE TABLE pg_catalog.pg_stat_xact_user_tables (
    relid oid, schemaname name, relname name, seq_scan int8, seq_tup_read int8, idx_scan int8,
    idx_tup_fetch int8, n_tup_ins int8, n_tup_upd int8, n_tup_del int8, n_tup_hot_upd int8);
CREATE TABLE pg_catalog.pg_statio_all_indexes (
    relid oid, indexrelid oid, schemaname name, relname name, indexrelname name, idx_blks_read int8,
    idx_blks_hit int8);
CREATE TABLE pg_catalog.pg_statio_all_sequences (
    relid oid, schemaname name, relname name, blks_read int8, blks_hit int8);
CREATE TABLE pg_catalog.pg_statio_all_tables (
    relid oid, schemaname name, relname name, heap_blks_read int8, heap_blks_hit int8,
    idx_blks_read int8, idx_blks_hit int8, toast_blks_read int8, toast_blks_hit int8,
    tidx_blks_read int8, tidx_blks_hit int8);
CREATE TABLE pg_catalog.pg_statio_sys_indexes (
    relid oid, indexrelid oid, schemaname name, relname name, indexrelname name, idx_blks_read int8,
    idx_blks_hit int8);
CREATE TABLE pg_catalog.pg_statio_sys_sequences (
    relid oid, schemaname name, relname name, blks_read int8, blks_hit int8);
CREATE TABLE pg_catalog.pg_statio_sys_tables (
    relid oid, schemaname name, relname name, heap_blks_read int8, heap_blks_hit int8,
    idx_blks_read int8, idx_blks_hit int8, toast_blks_read int8, toast_blks_hit int8,
    tidx_blks_read int8, tidx_blks_hit int8);
CREATE TABLE pg_catalog.pg_statio_user_indexes (
    relid oid, indexrelid oid, schemaname name, relname name, indexrelname name, idx_blks_read int8,
    idx_blks_hit int8);
CREATE TABLE pg_catalog.pg_statio_user_sequences (
    relid oid, schemaname name, relname name, blks_read int8, blks_hit int8);
CREATE TABLE pg_catalog.pg_statio_user_tables (
    relid oid, schemaname name, relname name, heap_blks_read int8, heap_blks_hit int8,
    idx_blks_read int8, idx_blks_hit int8, toast_blks_read int8, toast_blks_hit int8,
    tidx_blks_read int8, tidx_blks_hit int8);
CREATE TABLE pg_catalog.pg_statistic ( -- 2619
    starelid oid, staattnum int2, stainherit bool, stanullfrac float4, stawidth int4,
    stadistinct float4, stakind1 int2, stakind2 int2, stakind3 int2, stakind4 int2, stakind5 int2,
    staop1 oid, staop2 oid, staop3 oid, staop4 oid, staop5 oid, stacoll1 oid, stacoll2 oid,
    stacoll3 oid, stacoll4 oid, stacoll5 oid, stanumbers1 float4[], stanumbers2 float4[],
    stanumbers3 float4[], stanumbers4 float4[], stanumbers5 float4[], stavalues1 text,
    stavalues2 text, stavalues3 text, stavalues4 text, stavalues5 text);
CREATE TABLE pg_catalog.pg_statistic_ext ( -- 3381
    oid oid, stxrelid oid, stxname name, stxnamespace oid, stxowner oid, stxstattarget int4,
    stxkeys int2[], stxkind char[], stxexprs text);
CREATE TABLE pg_catalog.pg_statistic_ext_data ( -- 3429
    stxoid oid, stxdinherit bool, stxdndistinct text, stxddependencies text, stxdmcv text,
    stxdexpr text[]);
CREATE TABLE pg_catalog.pg_stats (
    schemaname name, tablename name, attname name, inherited bool, null_frac float4, avg_width int4,
    n_distinct float4, most_common_vals text, most_common_freqs float4[], histogram_bounds text,
    correlation float4, most_common_elems text, most_common_elem_freqs float4[],
    elem_count_histogram float4[]);
CREATE TABLE pg_catalog.pg_stats_ext (
    schemaname name, tablename name, statistics_schemaname name, statistics_name name,
    statistics_owner name, attnames name[], exprs text[], kinds char[], inherited bool,
    n_distinct text, dependencies text, most_common_vals text[], most_common_val_nulls bool[],
    most_common_freqs float8[], most_common_base_freqs float8[]);
CREATE TABLE pg_catalog.pg_stats_ext_exprs (
    schemaname name, tablename name, statistics_schemaname name, statistics_name name,
    statistics_owner name, expr text, inherited bool, null_frac float4, avg_width int4,
    n_distinct float4, most_common_vals text, most_common_freqs float4[], histogram_bounds text,
    correlation float4, most_common_elems text, most_common_elem_freqs float4[],
    elem_count_histogram float4[]);
CREATE TABLE pg_catalog.pg_subscription ( -- 6100
    oid oid, subdbid oid, subskiplsn text, subname name, subowner oid, subenabled bool,
    subbinary bool, substream bool, subtwophasestate char, subdisableonerr bool, subconninfo text,
    subslotname name, subsynccommit text, subpublications text[]);
CREATE TABLE pg_catalog.pg_subscription_rel ( -- 6102
    srsubid oid, srrelid oid, srsubstate char, srsublsn text);
CREATE TABLE pg_catalog.pg_tables (
    schemaname name, tablename name, tableowner name, tablespace name, hasindexes bool,
    hasrules bool, hastriggers bool, rowsecurity bool);
CREATE TABLE pg_catalog.pg_tablespace ( -- 1213
    oid oid, spcname name, spcowner oid, spcacl text[], spcoptions text[]);
CREATE TABLE pg_catalog.pg_timezone_abbrevs (
    abbrev text, utc_offset interval, is_dst bool);
CREATE TABLE pg_catalog.pg_timezone_names (
    name text, abbrev text, utc_offset interval, is_dst bool);
CREATE TABLE pg_catalog.pg_transform ( -- 3576
    oid oid, trftype oid, trflang oid, trffromsql regproc, trftosql regproc);
CREATE TABLE pg_catalog.pg_trigger ( -- 2620
    oid oid, tgrelid oid, tgparentid oid, tgname name, tgfoid oid, tgtype int2, tgenabled char,
    tgisinternal bool, tgconstrrelid oid, tgconstrindid oid, tgconstraint oid, tgdeferrable bool,
    tginitdeferred bool, tgnargs int2, tgattr int2[], tgargs bytea, tgqual text, tgoldtable name,
    tgnewtable name);
CREATE TABLE pg_catalog.pg_ts_config ( -- 3602
    oid oid, cfgname name, cfgnamespace oid, cfgowner oid, cfgparser oid);
CREATE TABLE pg_catalog.pg_ts_config_map ( -- 3603
    mapcfg oid, maptokentype int4, mapseqno int4, mapdict oid);
CREATE TABLE pg_catalog.pg_ts_dict ( -- 3600
    oid oid, dictname name, dictnamespace oid, dictowner oid, dicttemplate oid, dictinitoption text);
CREATE TABLE pg_catalog.pg_ts_parser ( -- 3601
    oid oid, prsname name, prsnamespace oid, prsstart regproc, prstoken regproc, prsend regproc,
    prsheadline regproc, prslextype regproc);
CREATE TABLE pg_catalog.pg_ts_template ( -- 3764
    oid oid, tmplname name, tmplnamespace oid, tmplinit regproc, tmpllexize regproc);
CREATE TABLE pg_catalog.pg_type ( -- 1247
    oid oid, typname name, typnamespace oid, typowner oid, typlen int2, typbyval bool, typtype char,
    typcategory char, typispreferred bool, typisdefined bool, typdelim char, typrelid oid,
    typsubscript regproc, typelem oid, typarray oid, typinput regproc, typoutput regproc,
    typreceive regproc, typsend regproc, typmodin regproc, typmodout regproc, typanalyze regproc,
    typalign char, typstorage char, typnotnull bool, typbasetype oid, typtypmod int4, typndims int4,
    typcollation oid, typdefaultbin text, typdefault text, typacl text[]);
CREATE TABLE pg_catalog.pg_user (
    usename name, usesysid oid, usecreatedb bool, usesuper bool, userepl bool, usebypassrls bool,
    passwd text, valuntil timestamptz, useconfig text[]);
CREATE TABLE pg_catalog.pg_user_mapping ( -- 1418
    oid oid, umuser oid, umserver oid, umoptions text[]);
CREATE TABLE pg_catalog.pg_user_mappings (
    umid oid, srvid oid, srvname name, umuser oid, usename name, umoptions text[]);
CREATE TABLE pg_catalog.pg_views (
    schemaname name, viewname name, viewowner name, definition text);
CREATE TABLE information_schema.administrable_role_authorizations (
    grantee name, role_name name, is_grantable varchar);
CREATE TABLE information_schema.applicable_roles (
    grantee name, role_name name, is_grantable varchar);
CREATE TABLE information_schema.attributes (
    udt_catalog name, udt_schema name, udt_name name, attribute_name name, ordinal_position int4,
    attribute_default varchar, is_nullable varchar, data_type varchar,
    character_maximum_length int4, character_octet_length int4, character_set_catalog name,
    character_set_schema name, character_set_name name, collation_catalog name,
    collation_schema name, collation_name name, numeric_precision int4,
    numeric_precision_radix int4, numeric_scale int4, datetime_precision int4,
    interval_type varchar, interval_precision int4, attribute_udt_catalog name,
    attribute_udt_schema name, attribute_udt_name name, scope_catalog name, scope_schema name,
    scope_name name, maximum_cardinality int4, dtd_identifier name,
    is_derived_reference_attribute varchar);
CREATE TABLE information_schema.character_sets (
    character_set_catalog name, character_set_schema name, character_set_name name,
    character_repertoire name, form_of_use name, default_collate_catalog name,
    default_collate_schema name, default_collate_name name);
CREATE TABLE information_schema.check_constraint_routine_usage (
    constraint_catalog name, constraint_schema name, constraint_name name, specific_catalog name,
    specific_schema name, specific_name name);
CREATE TABLE information_schema.check_constraints (
    constraint_catalog name, constraint_schema name, constraint_name name, check_clause varchar);
CREATE TABLE information_schema.collation_character_set_applicability (
    collation_catalog name, collation_schema name, collation_name name, character_set_catalog name,
    character_set_schema name, character_set_name name);
CREATE TABLE information_schema.collations (
    collation_catalog name, collation_schema name, collation_name name, pad_attribute varchar);
CREATE TABLE information_schema.column_column_usage (
    table_catalog name, table_schema name, table_name name, column_name name, dependent_column name);
CREATE TABLE information_schema.column_domain_usage (
    domain_catalog name, domain_schema name, domain_name name, table_catalog name,
    table_schema name, table_name name, column_name name);
CREATE TABLE information_schema.column_options (
    table_catalog name, table_schema name, table_name name, column_name name, option_name name,
    option_value varchar);
CREATE TABLE information_schema.column_privileges (
    grantor name, grantee name, table_catalog name, table_schema name, table_name name,
    column_name name, privilege_type varchar, is_grantable varchar);
CREATE TABLE information_schema.column_udt_usage (
    udt_catalog name, udt_schema name, udt_name name, table_catalog name, table_schema name,
    table_name name, column_name name);
CREATE TABLE information_schema.columns (
    table_catalog name, table_schema name, table_name name, column_name name, ordinal_position int4,
    column_default varchar, is_nullable varchar, data_type varchar, character_maximum_length int4,
    character_octet_length int4, numeric_precision int4, numeric_precision_radix int4,
    numeric_scale int4, datetime_precision int4, interval_type varchar, interval_precision int4,
    character_set_catalog name, character_set_schema name, character_set_name name,
    collation_catalog name, collation_schema name, collation_name name, domain_catalog name,
    domain_schema name, domain_name name, udt_catalog name, udt_schema name, udt_name name,
    scope_catalog name, scope_schema name, scope_name name, maximum_cardinality int4,
    dtd_identifier name, is_self_referencing varchar, is_identity varchar,
    identity_generation varchar, identity_start varchar, identity_increment varchar,
    identity_maximum varchar, identity_minimum varchar, identity_cycle varchar,
    is_generated varchar, generation_expression varchar, is_updatable varchar);
CREATE TABLE information_schema.constraint_column_usage (
    table_catalog name, table_schema name, table_name name, column_name name,
    constraint_catalog name, constraint_schema name, constraint_name name);
CREATE TABLE information_schema.constraint_table_usage (
    table_catalog name, table_schema name, table_name name, constraint_catalog name,
    constraint_schema name, constraint_name name);
CREATE TABLE information_schema.data_type_privileges (
    object_catalog name, object_schema name, object_name name, object_type varchar,
    dtd_identifier name);
CREATE TABLE information_schema.domain_constraints (
    constraint_catalog name, constraint_schema name, constraint_name name, domain_catalog name,
    domain_schema name, domain_name name, is_deferrable varchar, initially_deferred varchar);
CREATE TABLE information_schema.domain_udt_usage (
    udt_catalog name, udt_schema name, udt_name name, domain_catalog name, domain_schema name,
    domain_name name);
CREATE TABLE information_schema.domains (
    domain_catalog name, domain_schema name, domain_name name, data_type varchar,
    character_maximum_length int4, character_octet_length int4, character_set_catalog name,
    character_set_schema name, character_set_name name, collation_catalog name,
    collation_schema name, collation_name name, numeric_precision int4,
    numeric_precision_radix int4, numeric_scale int4, datetime_precision int4,
    interval_type varchar, interval_precision int4, domain_default varchar, udt_catalog name,
    udt_schema name, udt_name name, scope_catalog name, scope_schema name, scope_name name,
    maximum_cardinality int4, dtd_identifier name);
CREATE TABLE information_schema.element_types (
    object_catalog name, object_schema name, object_name name, object_type varchar,
    collection_type_identifier name, data_type varchar, character_maximum_length int4,
    character_octet_length int4, character_set_catalog name, character_set_schema name,
    character_set_name name, collation_catalog name, collation_schema name, collation_name name,
    numeric_precision int4, numeric_precision_radix int4, numeric_scale int4,
    datetime_precision int4, interval_type varchar, interval_precision int4, domain_default varchar,
    udt_catalog name, udt_schema name, udt_name name, scope_catalog name, scope_schema name,
    scope_name name, maximum_cardinality int4, dtd_identifier name);
CREATE TABLE information_schema.enabled_roles (
    role_name name);
CREATE TABLE information_schema.foreign_data_wrapper_options (
    foreign_data_wrapper_catalog name, foreign_data_wrapper_name name, option_name name,
    option_value varchar);
CREATE TABLE information_schema.foreign_data_wrappers (
    foreign_data_wrapper_catalog name, foreign_data_wrapper_name name,
    authorization_identifier name, library_name varchar, foreign_data_wrapper_language varchar);
CREATE TABLE information_schema.foreign_server_options (
    foreign_server_catalog name, foreign_server_name name, option_name name, option_value varchar);
CREATE TABLE information_schema.foreign_servers (
    foreign_server_catalog name, foreign_server_name name, foreign_data_wrapper_catalog name,
    foreign_data_wrapper_name name, foreign_server_type varchar, foreign_server_version varchar,
    authorization_identifier name);
CREATE TABLE information_schema.foreign_table_options (
    foreign_table_catalog name, foreign_table_schema name, foreign_table_name name,
    option_name name, option_value varchar);
CREATE TABLE information_schema.foreign_tables (
    foreign_table_catalog name, foreign_table_schema name, foreign_table_name name,
    foreign_server_catalog name, foreign_server_name name);
CREATE TABLE information_schema.information_schema_catalog_name (
    catalog_name name);
CREATE TABLE information_schema.key_column_usage (
    constraint_catalog name, constraint_schema name, constraint_name name, table_catalog name,
    table_schema name, table_name name, column_name name, ordinal_position int4,
    position_in_unique_constraint int4);
CREATE TABLE information_schema.parameters (
    specific_catalog name, specific_schema name, specific_name name, ordinal_position int4,
    parameter_mode varchar, is_result varchar, as_locator varchar, parameter_name name,
    data_type varchar, character_maximum_length int4, character_octet_length int4,
    character_set_catalog name, character_set_schema name, character_set_name name,
    collation_catalog name, collation_schema name, collation_name name, numeric_precision int4,
    numeric_precision_radix int4, numeric_scale int4, datetime_precision int4,
    interval_type varchar, interval_precision int4, udt_catalog name, udt_schema name,
    udt_name name, scope_catalog name, scope_schema name, scope_name name, maximum_cardinality int4,
    dtd_identifier name, parameter_default varchar);
CREATE TABLE information_schema.referential_constraints (
    constraint_catalog name, constraint_schema name, constraint_name name,
    unique_constraint_catalog name, unique_constraint_schema name, unique_constraint_name name,
    match_option varchar, update_rule varchar, delete_rule varchar);
CREATE TABLE information_schema.role_column_grants (
    grantor name, grantee name, table_catalog name, table_schema name, table_name name,
    column_name name, privilege_type varchar, is_grantable varchar);
CREATE TABLE information_schema.role_routine_grants (
    grantor name, grantee name, specific_catalog name, specific_schema name, specific_name name,
    routine_catalog name, routine_schema name, routine_name name, privilege_type varchar,
    is_grantable varchar);
CREATE TABLE information_schema.role_table_grants (
    grantor name, grantee name, table_catalog name, table_schema name, table_name name,
    privilege_type varchar, is_grantable varchar, with_hierarchy varchar);
CREATE TABLE information_schema.role_udt_grants (
    grantor name, grantee name, udt_catalog name, udt_schema name, udt_name name,
    privilege_type varchar, is_grantable varchar);
CREATE TABLE information_schema.role_usage_grants (
    grantor name, grantee name, object_catalog name, object_schema name, object_name name,
    object_type varchar, privilege_type varchar, is_grantable varchar);
CREATE TABLE information_schema.routine_column_usage (
    specific_catalog name, specific_schema name, specific_name name, routine_catalog name,
    routine_schema name, routine_name name, table_catalog name, table_schema name, table_name name,
    column_name name);
CREATE TABLE information_schema.routine_privileges (
    grantor name, grantee name, specific_catalog name, specific_schema name, specific_name name,
    routine_catalog name, routine_schema name, routine_name name, privilege_type varchar,
    is_grantable varchar);
CREATE TABLE information_schema.routine_routine_usage (
    specific_catalog name, specific_schema name, specific_name name, routine_catalog name,
    routine_schema name, routine_name name);
CREATE TABLE information_schema.routine_sequence_usage (
    specific_catalog name, specific_schema name, specific_name name, routine_catalog name,
    routine_schema name, routine_name name, sequence_catalog name, sequence_schema name,
    sequence_name name);
CREATE TABLE information_schema.routine_table_usage (
    specific_catalog name, specific_schema name, specific_name name, routine_catalog name,
    routine_schema name, routine_name name, table_catalog name, table_schema name, table_name name);
CREATE TABLE information_schema.routines (
    specific_catalog name, specific_schema name, specific_name name, routine_catalog name,
    routine_schema name, routine_name name, routine_type varchar, module_catalog name,
    module_schema name, module_name name, udt_catalog name, udt_schema name, udt_name name,
    data_type varchar, character_maximum_length int4, character_octet_length int4,
    character_set_catalog name, character_set_schema name, character_set_name name,
    collation_catalog name, collation_schema name, collation_name name, numeric_precision int4,
    numeric_precision_radix int4, numeric_scale int4, datetime_precision int4,
    interval_type varchar, interval_precision int4, type_udt_catalog name, type_udt_schema name,
    type_udt_name name, scope_catalog name, scope_schema name, scope_name name,
    maximum_cardinality int4, dtd_identifier name, routine_body varchar, routine_definition varchar,
    external_name varchar, external_language varchar, parameter_style varchar,
    is_deterministic varchar, sql_data_access varchar, is_null_call varchar, sql_path varchar,
    schema_level_routine varchar, max_dynamic_result_sets int4, is_user_defined_cast varchar,
    is_implicitly_invocable varchar, security_type varchar, to_sql_specific_catalog name,
    to_sql_specific_schema name, to_sql_specific_name name, as_locator varchar, created timestamptz,
    last_altered timestamptz, new_savepoint_level varchar, is_udt_dependent varchar,
    result_cast_from_data_type varchar, result_cast_as_locator varchar,
    result_cast_char_max_length int4, result_cast_char_octet_length int4,
    result_cast_char_set_catalog name, result_cast_char_set_schema name,
    result_cast_char_set_name name, result_cast_collation_catalog name,
    result_cast_collation_schema name, result_cast_collation_name name,
    result_cast_numeric_precision int4, result_cast_numeric_precision_radix int4,
    result_cast_numeric_scale int4, result_cast_datetime_precision int4,
    result_cast_interval_type varchar, result_cast_interval_precision int4,
    result_cast_type_udt_catalog name, result_cast_type_udt_schema name,
    result_cast_type_udt_name name, result_cast_scope_catalog name, result_cast_scope_schema name,
    result_cast_scope_name name, result_cast_maximum_cardinality int4,
    result_cast_dtd_identifier name);
CREATE TABLE information_schema.schemata (
    catalog_name name, schema_name name, schema_owner name, default_character_set_catalog name,
    default_character_set_schema name, default_character_set_name name, sql_path varchar);
CREATE TABLE information_schema.sequences (
    sequence_catalog name, sequence_schema name, sequence_name name, data_type varchar,
    numeric_precision int4, numeric_precision_radix int4, numeric_scale int4, start_value varchar,
    minimum_value varchar, maximum_value varchar, increment varchar, cycle_option varchar);
CREATE TABLE information_schema.sql_features (
    feature_id varchar, feature_name varchar, sub_feature_id varchar, sub_feature_name varchar,
    is_supported varchar, is_verified_by varchar, comments varchar);
CREATE TABLE information_schema.sql_implementation_info (
    implementation_info_id varchar, implementation_info_name varchar, integer_value int4,
    character_value varchar, comments varchar);
CREATE TABLE information_schema.sql_parts (
    feature_id varchar, feature_name varchar, is_supported varchar, is_verified_by varchar,
    comments varchar);
CREATE TABLE information_schema.sql_sizing (
    sizing_id int4, sizing_name varchar, supported_value int4, comments varchar);
CREATE TABLE information_schema.table_constraints (
    constraint_catalog name, constraint_schema name, constraint_name name, table_catalog name,
    table_schema name, table_name name, constraint_type varchar, is_deferrable varchar,
    initially_deferred varchar, enforced varchar, nulls_distinct varchar);
CREATE TABLE information_schema.table_privileges (
    grantor name, grantee name, table_catalog name, table_schema name, table_name name,
    privilege_type varchar, is_grantable varchar, with_hierarchy varchar);
CREATE TABLE information_schema.tables (
    table_catalog name, table_schema name, table_name name, table_type varchar,
    self_referencing_column_name name, reference_generation varchar, user_defined_type_catalog name,
    user_defined_type_schema name, user_defined_type_name name, is_insertable_into varchar,
    is_typed varchar, commit_action varchar);
CREATE TABLE information_schema.transforms (
    udt_catalog name, udt_schema name, udt_name name, specific_catalog name, specific_schema name,
    specific_name name, group_name name, transform_type varchar);
CREATE TABLE information_schema.triggered_update_columns (
    trigger_catalog name, trigger_schema name, trigger_name name, event_object_catalog name,
    event_object_schema name, event_object_table name, event_object_column name);
CREATE TABLE information_schema.triggers (
    trigger_catalog name, trigger_schema name, trigger_name name, event_manipulation varchar,
    event_object_catalog name, event_object_schema name, event_object_table name, action_order int4,
    action_condition varchar, action_statement varchar, action_orientation varchar,
    action_timing varchar, action_reference_old_table name, action_reference_new_table name,
    action_reference_old_row name, action_reference_new_row name, created timestamptz);
CREATE TABLE information_schema.udt_privileges (
    grantor name, grantee name, udt_catalog name, udt_schema name, udt_name name,
    privilege_type varchar, is_grantable varchar);
CREATE TABLE information_schema.usage_privileges (
    grantor name, grantee name, object_catalog name, object_schema name, object_name name,
    object_type varchar, privilege_type varchar, is_grantable varchar);
CREATE TABLE information_schema.user_defined_types (
    user_defined_type_catalog name, user_defined_type_schema name, user_defined_type_name name,
    user_defined_type_category varchar, is_instantiable varchar, is_final varchar,
    ordering_form varchar, ordering_category varchar, ordering_routine_catalog name,
    ordering_routine_schema name, ordering_routine_name name, reference_type varchar,
    data_type varchar, character_maximum_length int4, character_octet_length int4,
    character_set_catalog name, character_set_schema name, character_set_name name,
    collation_catalog name, collation_schema name, collation_name name, numeric_precision int4,
    numeric_precision_radix int4, numeric_scale int4, datetime_precision int4,
    interval_type varchar, interval_precision int4, source_dtd_identifier name,
    ref_dtd_identifier name);
CREATE TABLE information_schema.user_mapping_options (
    authorization_identifier name, foreign_server_catalog name, foreign_server_name name,
    option_name name, option_value varchar);
CREATE TABLE information_schema.user_mappings (
    authorization_identifier name, foreign_server_catalog name, foreign_server_name name);
CREATE TABLE information_schema.view_column_usage (
    view_catalog name, view_schema name, view_name name, table_catalog name, table_schema name,
    table_name name, column_name name);
CREATE TABLE information_schema.view_routine_usage (
    table_catalog name, table_schema name, table_name name, specific_catalog name,
    specific_schema name, specific_name name);
CREATE TABLE information_schema.view_table_usage (
    view_catalog name, view_schema name, view_name name, table_catalog name, table_schema name,
    table_name name);
CREATE TABLE information_schema.views (
    table_catalog name, table_schema name, table_name name, view_definition varchar,
    check_option varchar, is_updatable varchar, is_insertable_into varchar,
    is_trigger_updatable varchar, is_trigger_deletable varchar, is_trigger_insertable_into varchar);
