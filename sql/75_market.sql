
CREATE FUNCTION staloc.market_share(
    sites text, demand text, max_new integer = NULL, budget float8 = NULL, target float8 = NULL,
    decay text = 'power', beta float8 = 2, radius float8 = NULL, edges text = NULL, distances text = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, is_new boolean, cost float8, weight float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_market_share' LANGUAGE c;
COMMENT ON FUNCTION staloc.market_share IS
    'The sites that capture the most demand from competitors under Huff or logit choice, or a target share at least cost. '
    'Geometry: geom Point.';
